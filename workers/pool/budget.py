"""How much memory the next batch of each actor may take, when there is not enough for all."""

from collections import defaultdict

from workers.pool.roster import Actor, Roster


class Budget:
    """An actor runs one order at a time, so it is charged for the largest that it holds."""

    def __init__(self, roster: Roster) -> None:
        self._roster = roster
        self._charges: defaultdict[str, dict[int, float]] = defaultdict(dict)
        for actor in roster.ready():
            self.charge(actor)

    def charge(self, actor: Actor) -> None:
        largest = max((order.memory_bytes for order in actor.orders), default=0.0)
        self._charges[actor.node][actor.number] = largest

    def room(self, actor: Actor) -> float:
        """What it may take once its node is idle."""
        return self._roster.rooms.get(actor.node, 0.0)

    def allowance(self, actor: Actor) -> float:
        """What it may take now. Pools that share a node share its memory as they do its CPUs."""
        charges, room = self._charges[actor.node], self.room(actor)
        others = sum(charge for number, charge in charges.items() if number != actor.number)
        if not (others and room):
            # Even beyond our share, or two pools could wait for each other for ever.
            return room
        in_use = max(len(charges), self._roster.nodes[actor.node].cpus_in_use)
        return room * len(charges) / in_use - others
