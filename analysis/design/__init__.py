"""What the analyses share: an estimate with its interval, and the stratified mean."""
