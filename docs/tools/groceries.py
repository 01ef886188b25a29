"""Write the invented spreadsheet that the tutorial uses.

Run `.venv/bin/python -m docs.tools.groceries` in the project's folder. The manual quotes figures of this
data, so a change here calls for new screenshots and new text.
"""

import random
from itertools import combinations

from .workbooks import DATA, write_workbook

WORKBOOK = DATA / "groceries.xlsx"
SEED = 4  # with it every product has a tie, and the communities follow the themes

# Products of one theme are often bought together.
THEMES = {
    "toast": ["Bread", "Butter", "Jam", "Honey", "Marmalade", "Bagels", "Croissants"],
    "cereal": ["Milk", "Muesli", "Oats", "Cornflakes", "Yoghurt", "Bananas", "Coffee", "Tea"],
    "pasta": ["Spaghetti", "Penne", "Pesto", "Parmesan", "Garlic", "Onions", "Passata", "Basil"],
    "salad": ["Lettuce", "Cucumber", "Tomatoes", "Feta", "Olives", "Olive oil", "Vinegar"],
    "baking": ["Flour", "Sugar", "Eggs", "Yeast", "Cocoa", "Vanilla", "Raisins", "Cream"],
    "snacks": ["Crisps", "Popcorn", "Peanuts", "Pretzels", "Salsa"],
    "drinks": ["Cola", "Lemonade", "Tonic", "Lemons", "Ice cubes"],
}
# These themes blend into each other, so that a search without a size range finds groups that are too large.
RELATED_THEMES = [{"toast", "cereal"}, {"pasta", "salad"}]
# Where the shop keeps each product. All other products are in the aisle "Pantry".
AISLES = {
    "Bakery": ["Bread", "Bagels", "Croissants"],
    "Chilled": ["Butter", "Milk", "Yoghurt", "Parmesan", "Feta", "Eggs", "Cream", "Ice cubes"],
    "Produce": ["Bananas", "Garlic", "Onions", "Basil", "Lettuce", "Cucumber", "Tomatoes", "Lemons"],
    "Drinks": ["Coffee", "Tea", "Cola", "Lemonade", "Tonic"],
    "Snacks": ["Crisps", "Popcorn", "Peanuts", "Pretzels", "Raisins"],
}
THEME_OF = {product: theme for theme, products in THEMES.items() for product in products}
AISLE_OF = {product: aisle for aisle, products in AISLES.items() for product in products}


def habit(first: str, second: str) -> tuple[float, int, int]:
    """Return the chance that two products are ever bought together, and the least and most times."""
    themes = {THEME_OF[first], THEME_OF[second]}
    if len(themes) == 1:
        return 0.8, 15, 45
    if themes in RELATED_THEMES:
        return 0.4, 10, 35
    if themes == {"snacks", "drinks"}:
        return 0.2, 4, 10
    return 0.025, 2, 10


def purchases() -> list[tuple[str, str, int]]:
    """Return a row for each pair of products that was bought together, with the number of times."""
    generator, rows = random.Random(SEED), []
    for first, second in combinations(THEME_OF, 2):
        chance, least, most = habit(first, second)
        if generator.random() < chance:
            rows.append((first, second, generator.randint(least, most)))
    return rows


def write_purchases() -> None:
    aisles = [(product, AISLE_OF.get(product, "Pantry")) for product in THEME_OF]
    sheets = {
        "Purchases": [("Product", "Bought with", "Times"), *purchases()],
        "Nodes": [("Product", "Aisle"), *aisles],
    }
    write_workbook(WORKBOOK, sheets)


if __name__ == "__main__":
    write_purchases()
