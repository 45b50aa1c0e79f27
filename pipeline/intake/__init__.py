"""Files in; typed, validated rows out."""
