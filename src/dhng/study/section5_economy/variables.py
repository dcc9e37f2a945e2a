"""The variables of Tables 6 and S.5, and the columns in which the paper has them."""

PREMIUM = "variance_risk_premium"
GDP_DISPERSION = "dispersion_gdp"
SURVEY = "survey_uncertainty"
INFLATION = "inflation"

# The variables of interest, with the names that notes give them.
CORE = {
    "sentiment": "sentiment",
    "dispersion_unemp": "unemployment dispersion",
    GDP_DISPERSION: "GDP dispersion",
    "policy_uncertainty": "policy uncertainty",
    SURVEY: "survey-based uncertainty",
    "economic_uncertainty": "the economic uncertainty index",
    PREMIUM: "the variance risk premium",
}
# Every regression has all of the controls. Table 6 prints only the leading ones.
LEADING_CONTROLS = (
    "market_volatility",
    "default_yield_spread",
    "default_return_spread",
    "long_term_yield",
    "dividend_price",
    "term_spread",
)
CONTROLS = (
    *LEADING_CONTROLS,
    "earnings_price",
    "book_to_market",
    "net_equity_expansion",
    "long_term_return",
    INFLATION,
    "recession",
    "industrial_production",
    "employment",
    "durables",
    "nondurables",
    "services",
)

# The column that adds each variable of interest, alone, to the controls.
OWN_COLUMNS = {name: f"({number})" for number, name in enumerate(CORE, 2)}
# The variables of interest in each of the paper's columns.
PAPER_COLUMNS = {
    "(1)": (),
    **{column: (name,) for name, column in OWN_COLUMNS.items()},
    "(9)": tuple(CORE),
}

# Another definition would move every number of a regression that has the variable.
GUESSED_DEFINITIONS = {
    PREMIUM: "we had to guess how the variance risk premium is defined and scaled",
    GDP_DISPERSION: "we had to guess how GDP dispersion is defined",
}
# The paper names these variables and not their scale, so their own coefficients cannot be compared.
GUESSED_SCALES = {
    "market_volatility": "we had to guess that market volatility enters in logs",
    "policy_uncertainty": "we had to guess that policy uncertainty enters in logs",
}
