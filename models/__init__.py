"""The golden controller and the physical world around it. Nothing here imports a simulator."""
