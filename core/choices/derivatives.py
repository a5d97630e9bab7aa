"""The kinds of trade, and the words that describe one."""

from enum import StrEnum


class Product(StrEnum):
    INTEREST_RATE_SWAP = "interest_rate_swap"
    FX_FORWARD = "fx_forward"
    CROSS_CURRENCY_SWAP = "cross_currency_swap"

    CDS = "cds"
    INDEX_CDS = "index_cds"
    TRANCHE = "tranche"
    KTH_TO_DEFAULT = "kth_to_default"

    SWAPTION = "swaption"
    FX_OPTION = "fx_option"
    EQUITY_FORWARD = "equity_forward"
    EQUITY_OPTION = "equity_option"
    COMMODITY_FORWARD = "commodity_forward"
    COMMODITY_OPTION = "commodity_option"


SIMULATED = (Product.INTEREST_RATE_SWAP, Product.FX_FORWARD, Product.CROSS_CURRENCY_SWAP)
CREDIT = (Product.CDS, Product.INDEX_CDS, Product.TRANCHE, Product.KTH_TO_DEFAULT)
UNPRICED = tuple(product for product in Product if product not in (*SIMULATED, *CREDIT))
"""These need a `market_value`, and count in SA-CCR alone."""
OPTIONS = (Product.SWAPTION, Product.FX_OPTION, Product.EQUITY_OPTION, Product.COMMODITY_OPTION)


class Direction(StrEnum):
    """An interest rate swap pays or receives fixed. All else is bought or sold."""

    BUY = "buy"
    SELL = "sell"
    PAY_FIXED = "pay_fixed"
    RECEIVE_FIXED = "receive_fixed"


class CommodityGroup(StrEnum):
    """Electricity is in the hedging set of energy, with a factor of its own."""

    ENERGY = "energy"
    ELECTRICITY = "electricity"
    METALS = "metals"
    AGRICULTURE = "agriculture"
    OTHER = "other"
