namespace EmbeddedObserver.Hil.Simulation.Plants;

/// <summary>The order of the vehicles that are on the road, by their indices from 0.</summary>
internal sealed class Lane(int vehicles)
{
    public const int Nobody = -1;

    private readonly int[] ahead = [.. Enumerable.Repeat(Nobody, vehicles)];
    private readonly int[] behind = [.. Enumerable.Repeat(Nobody, vehicles)];

    public int Last { get; private set; } = Nobody;

    public int AheadOf(int index) => ahead[index];

    public int Behind(int index) => behind[index];

    /// <summary>Puts a vehicle behind another, or behind nobody into an empty lane.</summary>
    public void Insert(int index, int leader)
    {
        Link(index, leader == Nobody ? Nobody : behind[leader]);
        Link(leader, index);
    }

    public void Remove(int index)
    {
        Link(ahead[index], behind[index]);
        ahead[index] = behind[index] = Nobody;
    }

    private void Link(int leader, int follower)
    {
        if (leader != Nobody)
        {
            behind[leader] = follower;
        }

        if (follower == Nobody)
        {
            Last = leader;
        }
        else
        {
            ahead[follower] = leader;
        }
    }
}
