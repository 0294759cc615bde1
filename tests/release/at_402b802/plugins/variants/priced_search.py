"""The search cost with a price on the chemical: T·φ·(1 + PRICE·|β|).

Only the product of sensitivity and deposit enters a jump. So with the sensitivity fixed at 1, each
walker produces |β| of chemical per step.
"""

from simcore import Observable

#: What a unit of chemical costs, in steps of one walker.
PRICE = 0.005


class PricedSearch(Observable):
    name = "priced_search"
    description = "Steps and chemical spent on one search, per site"
    symbol = r"\bar{T}\varphi\,(1 + p\,|\beta|)"
    unit = "time"
    needs = ("search_cost",)

    def suits(self, traits):
        return traits.has_field

    def formula(self, data):
        return data["search_cost"] * (1 + PRICE * abs(data.params["beta"]))
