using EmbeddedObserver.Runtime.Sensors.Can;

namespace EmbeddedObserver.Logs.Can;

internal enum LineKind
{
    /// <summary>A header, a comment, a remote request, or an event of the bus or the logger.</summary>
    Other,
    Frame,
    ErrorFrame,
    Unreadable,
}

/// <summary>Reads one pass over the lines of a CAN log. Its properties describe the last line.</summary>
internal abstract class FrameParser
{
    private const int MostBuses = 256;

    private readonly byte[] data = new byte[CanMessage.MaxLength];
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> buses =
        new HashSet<string>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    private int length;

    /// <summary>As it is written, in seconds; NaN for a line without a time.</summary>
    public double Time { get; protected set; }

    public CanId Id { get; protected set; }

    /// <summary>The interface's name or the channel's number.</summary>
    public string Bus { get; private set; } = "";

    public ReadOnlySpan<byte> Data => data.AsSpan(0, length);

    /// <summary>The wall-clock time from which the times count, if the log states one.</summary>
    public virtual DateTime? Start => null;

    /// <summary>Whether the log may give the time since the line before, instead of a clock.</summary>
    public abstract bool MayBeRelative { get; }

    public abstract LineKind Parse(ReadOnlySpan<char> line);

    protected Span<byte> NewData(int bytes) => data.AsSpan(0, length = bytes);

    protected void SetBus(ReadOnlySpan<char> name)
    {
        if (!name.SequenceEqual(Bus))
        {
            Bus = buses.TryGetValue(name, out var known) ? known : name.ToString();
            if (buses.Set.Count < MostBuses)
            {
                buses.Set.Add(Bus);
            }
        }
    }
}
