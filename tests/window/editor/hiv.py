"""The steps of docs/building.md, which builds the HIV model of Chancellor et al. from nothing."""

COUNTS = {
    "A": {"Still in A": "1251", "To B": "350", "To C": "116", "To Dead": "17"},
    "B": {"Still in B": "731", "To C": "512", "To Dead": "15"},
    "C": {"Still in C": "1312", "To Dead": "437"},
}
COSTS = {"A": "2756", "B": "3052", "C": "9007"}


def build_hiv(builder, look=lambda name="": None):
    """`look` is called with each picture's name, and with none where the tutorial only quotes labels."""
    user = builder.user
    builder.click("Start a blank model")
    look()
    builder.click("Markov model")
    builder.type("HIV")
    builder.select("Well")
    builder.fill("Name", "A")
    for name in "BC":
        builder.click("Add a state")
        builder.type(name)
    builder.join("A", "B")
    builder.type("0.2")
    look("states")
    for state, counts in COUNTS.items():
        builder.select(state)
        builder.answer(lambda: user.click("From counts"), counts)

    builder.go("Settings")
    builder.fill("Currency", "pounds")
    builder.fill("Its symbol", "£")
    builder.fill("Discount rate for costs", "6%")
    builder.fill("Discount rate for other outcomes", "0")
    look()
    builder.go("Outcomes")
    builder.put("Outcomes", "QALYs", "Name", "Life years")
    for outcome in ("Cost", "Life years"):
        builder.put("Outcomes", outcome, "People are counted", "End of cycle")

    builder.go("Drawing")
    for state in COSTS:
        builder.select(state)
        builder.fill("Cost per year", f"c_{state} + c_drugs")
        builder.fill("Life years per year", "1")
    look("problems")

    builder.go("Strategies")
    builder.put("Strategies", "Usual care", "Name", "Monotherapy")
    builder.answer(
        lambda: user.click("Add a treatment"), {"Strategy's name": "Combination", "Switch's name": "combination"}
    )
    look()
    builder.go("Formulas")
    builder.add_row("Formulas", "treated", "AND(combination, cycle <= 2)")
    builder.add_row("Formulas", "c_drugs", "c_zidovudine + treated * c_lamivudine")
    builder.add_row("Formulas", "effect", "IF(treated, rr, 1)")
    builder.go("Numbers")
    values = {"c_zidovudine": "2278", "c_lamivudine": "2086.50", "rr": "0.509"}
    for name, value in ({f"c_{state}": cost for state, cost in COSTS.items()} | values).items():
        builder.put("Numbers", name, "Value", value)
    look("numbers")

    builder.go("Drawing")
    for state, counts in COUNTS.items():
        for end in list(counts)[1:]:
            builder.click_cell("Transition matrix", state, end)
            user.press("F2", "End")
            user.write(" * ef")
            if (state, end) == ("A", "To B"):
                look("formula")
            user.press("Tab", "Return")
    look("results")
