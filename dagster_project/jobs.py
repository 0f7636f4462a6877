"""The jobs. Each ends by publishing."""

import dagster as dg

from assets.warehouse import DATABASE

_PUBLISH = dg.AssetSelection.assets(DATABASE)
_MODELS = dg.AssetSelection.groups("climate", "simulations", "surrogates")
_RISK = dg.AssetSelection.groups("risk")
_ALL = dg.AssetSelection.all()

everything = dg.define_asset_job(
    "everything", _ALL, description="All that the site's inputs allow, as `mudline run` does."
)
nightly = dg.define_asset_job(
    "nightly", _ALL - _MODELS - _RISK, description="Ingest, damage and lifetime."
)
weekly = dg.define_asset_job("weekly", _RISK | _PUBLISH, description="Reliability and losses.")
monthly = dg.define_asset_job(
    "monthly",
    _MODELS | dg.AssetSelection.assets("lifetime") | _PUBLISH,
    description="Climate fit, simulations and retraining.",
)
