namespace EmbeddedObserver.Runtime.Sensors.Can;

/// <summary>A signal's line of a DBC file, which later lines may amend.</summary>
internal sealed class DbcSignalDraft(CanSignal signal, int line)
{
    public CanSignal Signal { get; set; } = signal;

    public int Line => line;

    /// <summary>The format cuts names at 32 letters, and keeps the whole one in an attribute.</summary>
    public string? LongName { get; set; }

    public bool IsSwitch { get; init; }

    /// <summary>Null for the message's only switch.</summary>
    public string? SwitchName { get; set; }

    /// <summary>Null for a signal that is in every frame.</summary>
    public (ulong From, ulong To)[]? SwitchRanges { get; set; }
}

/// <summary>A message's lines of a DBC file, until all that amends them has been read.</summary>
internal sealed class DbcMessageDraft(CanId id, string name, int length)
{
    private const int DeepestMultiplexing = 8;

    public string Name { get; set; } = name;

    /// <summary>The value of the attribute VFrameFormat: a name, or its place in the attribute's list.</summary>
    public string? FrameFormat { get; set; }

    public List<DbcSignalDraft> Signals { get; } = [];

    public IEnumerable<DbcSignalDraft> Named(string signal) => Signals.Where(draft => draft.Signal.Name == signal);

    /// <param name="isJ1939">What the file says of this message; only a 29-bit one can be.</param>
    /// <param name="reject">Is given each signal that cannot be decoded, and the cause.</param>
    public CanMessage Finish(bool isJ1939, Action<DbcSignalDraft, string> reject)
    {
        var signals = new List<CanSignal>();
        foreach (var draft in Signals)
        {
            if (draft.Signal is { Type: CanValueType.Float, Length: not (32 or 64) })
            {
                reject(draft, "a floating-point signal has 32 or 64 bits");
            }
            else if (WithSwitch(draft, depth: 0) is { } signal)
            {
                signals.Add(signal);
            }
            else
            {
                reject(draft, "it is multiplexed, but no one signal is marked as its switch");
            }
        }

        return new CanMessage(id, Name, length, isJ1939 && id.IsExtended, signals);
    }

    private CanSignal? WithSwitch(DbcSignalDraft draft, int depth)
    {
        var signal = draft.Signal with { Name = draft.LongName ?? draft.Signal.Name };
        if (draft.SwitchRanges is null)
        {
            return signal;
        }

        var switches = draft.SwitchName is null
            ? Signals.FindAll(other => other.IsSwitch && other.SwitchRanges is null)
            : [.. Named(draft.SwitchName)];
        if (switches.Count != 1 || depth == DeepestMultiplexing || WithSwitch(switches[0], depth + 1) is not { } selector)
        {
            return null;
        }

        return signal with { Multiplex = new CanMultiplex(selector, draft.SwitchRanges) };
    }
}
