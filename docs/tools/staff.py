"""Write the two invented workbooks of staff that the guide to steering uses: one month's, and the next.

Run `.venv/bin/python -m docs.tools.staff` in the project's folder. The manual quotes figures of this data, so
a change here calls for new screenshots and new text.
"""

import random
from itertools import combinations
from typing import NamedTuple

from .workbooks import DATA, write_workbook

SEED = 1
# Today's teams and their sizes. Some are outside the range of 8 to 12.
TEAMS = {
    "Accounts": 9,
    "Billing": 7,
    "Brand": 10,
    "Data": 13,
    "Design": 6,
    "Field": 12,
    "Hardware": 10,
    "Legal": 8,
    "Mobile": 11,
    "Payments": 10,
    "Platform": 15,
    "Research": 9,
    "Sales": 11,
    "Support": 10,
    "Web": 9,
}
N_LEADS = {"Platform": 2, "Research": 0}  # every other team has one
SHARE_WORKING_ELSEWHERE = 0.12  # who mostly work with another team than their own
CHANCE_OF_A_TIE = {True: 0.6, False: 0.02}  # by whether two people work with the same team
N_LEAVING, N_JOINING, SHARE_OF_TIES_LOST = 2, 3, 0.03  # from one month to the next


class Person(NamedTuple):
    number: str
    team: str
    role: str
    hours: int
    works_with: str


def hire(number: int, team: str, role: str, dice: random.Random) -> Person:
    works_elsewhere = not team or (role != "Lead" and dice.random() < SHARE_WORKING_ELSEWHERE)
    works_with = dice.choice(list(TEAMS)) if works_elsewhere else team
    return Person(f"E{number:03}", team, role, dice.choice([20, 32, 40, 40]), works_with)


def meetings_of(pairs: list[tuple[Person, Person]], dice: random.Random) -> list[tuple[str, str, int]]:
    """Return a row for some of these pairs, with how often the two met."""
    rows = []
    for one, other in pairs:
        are_close = one.works_with == other.works_with
        if dice.random() < CHANCE_OF_A_TIE[are_close] or (one.team == other.team and dice.random() < 0.2):
            rows.append((one.number, other.number, dice.randint(2, 9) if are_close else dice.randint(1, 3)))
    return rows


def write_month(name: str, staff: list[Person], meetings: list[tuple[str, str, int]]) -> None:
    sheets = {
        "Meetings": [("Employee", "Met with", "Times"), *meetings],
        "Nodes": [("Employee", "Team", "Role", "Hours"), *(person[:4] for person in staff)],
    }
    write_workbook(DATA / f"staff-{name}.xlsx", sheets)


def write_both_months() -> None:
    dice = random.Random(SEED)
    posts = [
        (team, "Lead" if at < N_LEADS.get(team, 1) else "Member")
        for team, size in TEAMS.items()
        for at in range(size)
    ]
    dice.shuffle(posts)
    staff = [hire(number, team, role, dice) for number, (team, role) in enumerate(posts, 1)]
    meetings = meetings_of(list(combinations(staff, 2)), dice)
    write_month("march", staff, meetings)

    gone = {
        person.number for person in dice.sample([each for each in staff if each.role != "Lead"], N_LEAVING)
    }
    staying = [person for person in staff if person.number not in gone]
    joining = [hire(len(staff) + 1 + index, "", "Member", dice) for index in range(N_JOINING)]
    kept = [row for row in meetings if not gone & set(row[:2]) and dice.random() > SHARE_OF_TIES_LOST]
    added = meetings_of([(person, new) for new in joining for person in staying], dice)
    write_month("april", staying + joining, kept + added)


if __name__ == "__main__":
    write_both_months()
