"""Search, quadrature, fleets and argument checks. Nothing here knows what a machine is."""
