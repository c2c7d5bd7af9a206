"""What a header can mean."""
