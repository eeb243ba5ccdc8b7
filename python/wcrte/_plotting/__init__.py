"""The plots behind `wcrte.plots`."""
