"""Tables from the flow, mercury and routine core labs."""
