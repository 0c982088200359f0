from sequela import load
from sequela_app.window.state.draft import Draft

EXAMPLE = load("diabetes-2017")
KIDNEY, NERVE, BANDED = "nephropathy.initial", "neuropathy.initial", "chd.first_mi_fatality"


def test_two_unfinished_tables_do_not_block_each_other():
    draft = Draft(EXAMPLE).edited(None, {f"{KIDNEY}[normal]": 0.5}).edited("Statin", {f"{NERVE}[normal]": 0.5})
    draft = draft.edited(None, {f"{KIDNEY}[microalbuminuria]": 0.5})
    assert draft.study == EXAMPLE.with_values({KIDNEY: [0.5, 0.5, 0, 0]})
    assert list(draft.held) == [("Statin", f"{NERVE}[normal]")]


def test_a_strategy_given_the_shared_value_follows_the_shared_inputs_again():
    draft = Draft(EXAMPLE).edited("Statin", {"stroke.fatality": 0.5})
    assert draft.edited("Statin", {"stroke.fatality": EXAMPLE.value("stroke.fatality")}).study == EXAMPLE


def test_a_cell_of_a_strategys_own_table_can_be_given_the_shared_value():
    table = EXAMPLE.value(BANDED)
    own = table.with_cells({(0, 0): 0.9}).with_bands((*table.axes[0].starts, 90))
    address = f"{BANDED}[{','.join(table.keys_of((0, 0)))}]"
    draft = Draft(EXAMPLE).edited("Statin", {BANDED: own}).edited("Statin", {address: table.array[0, 0]})
    assert draft.study.value(address, "Statin") == table.array[0, 0]


def test_removing_a_band_that_a_strategy_changes_waits_for_that_change_to_go():
    table = EXAMPLE.value(BANDED)
    fewer = table.with_bands(table.axes[0].starts[:2])
    draft = Draft(EXAMPLE).edited("Statin", {f"{BANDED}[{','.join(table.keys_of((4, 0)))}]": 0.9})
    draft = draft.edited(None, {BANDED: fewer})
    assert 'In "Statin"' in draft.held[None, BANDED].reasons[0]
    draft = draft.edited("Statin", {BANDED: table})
    assert not draft.held
    assert draft.study.value(BANDED, "Statin") == fewer


def test_held_entries_follow_a_renaming_and_give_way_to_an_import():
    draft = Draft(EXAMPLE).edited("Statin", {"stroke.fatality": "x"}).edited(None, {f"{KIDNEY}[normal]": 0.5})
    imported = EXAMPLE.with_strategy("New", {}).without_strategy("Statin").with_values({KIDNEY: [1, 0, 0, 0]})
    assert list(draft.with_study(imported, {"Statin": "New"}).held) == [("New", "stroke.fatality")]
    assert not draft.with_study(imported).held
