from twintree.core.budget import Budget


def test_running_out_of_work_is_repeatable_and_not_an_interruption():
    budget = Budget(items=3)
    assert [budget.spend() for _ in range(5)] == [True, True, True, False, False]
    assert (budget.stopped, budget.interrupted) == ("work", False)


def test_the_clock_and_the_user_interrupt():
    late, unwanted = Budget(seconds=-1), Budget(cancelled=lambda: True)
    assert not late.spend()
    assert not unwanted.spend()
    assert (late.stopped, unwanted.stopped) == ("clock", "cancelled")
    assert late.interrupted
    assert unwanted.interrupted
