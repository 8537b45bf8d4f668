package io.github.lucenecatapult.budget;

import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import org.junit.Test;

/** The budget asks for an eviction only when one may help. */
public class BudgetTest {
  @Test
  public void anEvictionThatFreedNothingIsNotRepeatedUntilMoreIsWanted() {
    Budget budget = new Budget(1000);
    Budget.Account account = budget.open(Budget.Use.LEARNED);
    assertTrue(account.tryCharge(980));
    assertTrue(budget.isTight(0));
    budget.evicted();
    assertFalse(budget.isTight(0));

    assertTrue(account.tryCharge(10));
    assertTrue("more is used", budget.isTight(0));
    budget.evicted();
    assertFalse(account.tryCharge(100));
    assertTrue("more was refused", budget.isTight(0));
  }
}
