using System.Runtime.CompilerServices;

namespace EmbeddedObserver.Runtime.Network.Packets;

/// <summary>One count per <see cref="Outcome"/>. Writers take turns; any thread may read.</summary>
internal sealed class Counters
{
    private Counts counts;

    public long this[Outcome outcome] => Volatile.Read(ref counts[(int)outcome]);

    public Outcome Count(Outcome outcome)
    {
        counts[(int)outcome]++;
        return outcome;
    }

    public void Reset() => counts = default;

    [InlineArray((int)Outcome.Used + 1)]
    private struct Counts
    {
        private long first;
    }
}
