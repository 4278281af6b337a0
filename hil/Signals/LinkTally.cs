namespace EmbeddedObserver.Hil.Signals;

/// <summary>Counts what becomes of the messages on each link.</summary>
internal sealed class LinkTally(FleetLayout layout)
{
    private readonly (long Sent, long InTime, long Late)[] counts = new (long, long, long)[layout.Links];

    /// <summary>
    /// Counts a message that the link's neighbour has sent, and that takes so many steps to reach the link's owner.
    /// </summary>
    public void Count(int link, int lag)
    {
        ref var count = ref counts[link];
        count.Sent++;
        count.InTime += lag <= layout.Spec.DelaySteps ? 1 : 0;
        count.Late += lag > layout.Spec.DelaySteps && lag != Conditions.Lost ? 1 : 0;
    }

    /// <summary>In order of sender, then of receiver.</summary>
    public IReadOnlyList<LinkStatistics> ToList() =>
        [.. from outward in Enumerable.Range(0, layout.Links)
            let count = counts[layout.Reverse(outward)]
            select new LinkStatistics(layout.Owner(outward), layout.Neighbour(outward), count.Sent, count.InTime, count.Late)];
}
