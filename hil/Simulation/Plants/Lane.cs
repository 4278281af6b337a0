namespace EmbeddedObserver.Hil.Simulation.Plants;

/// <summary>The order of the vehicles that are on the road, by their indices from 0.</summary>
internal sealed class Lane(int vehicles)
{
    public const int Nobody = -1;

    private readonly int[] ahead = [.. Enumerable.Repeat(Nobody, vehicles)];
    private readonly int[] behind = [.. Enumerable.Repeat(Nobody, vehicles)];

    public int Last { get; private set; } = Nobody;

    /// <summary>
    /// Per vehicle, how far the rear of a stranger in front of it is behind that of the agent ahead; 0 for none. The stranger is
    /// gone when that agent changes.
    /// </summary>
    public double[] StrangerSetbacks { get; } = new double[vehicles];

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
        StrangerSetbacks[index] = 0;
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
            StrangerSetbacks[follower] = 0;
        }
    }
}
