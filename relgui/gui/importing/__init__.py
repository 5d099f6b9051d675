"""Importing parts lists, fault trees and networks, and exporting fault trees."""
