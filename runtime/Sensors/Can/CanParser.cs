using System.Globalization;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Runtime.Sensors.Can;

/// <summary>
/// Makes samples of the mapped signals in a bus's frames: one for each frame that holds any. If the map takes the time from a
/// signal, the values are gathered until the frame that holds that one.
/// </summary>
internal sealed class CanParser : SampleParser
{
    /// <summary>For how long a message may be absent before that is a problem.</summary>
    private const double QuietSeconds = 3;

    /// <summary>An adapter answers a command that it refuses with this, and no line end.</summary>
    private const byte Bell = 7;

    private readonly SampleMap map;

    /// <summary>By mapping; null for one that gives a constant.</summary>
    private readonly CanChannel?[] channels;
    private readonly double[] constants;
    private readonly double[] lastSeen;
    private readonly byte[] data = new byte[CanMessage.MaxLength];
    private double opened = double.NaN;
    private double lastFrame = double.NaN;

    /// <exception cref="NodeSetupException">The map names what the database lacks.</exception>
    public CanParser(ISampleLayout layout, SampleMap? map, CanDatabase? database)
        : base(layout.CreateSample())
    {
        this.map = map ?? new SampleMap([], layout);
        var mappings = this.map.Mappings;
        constants = [.. mappings.Select(mapping => Constant(mapping.From))];
        channels = [.. mappings.Select((mapping, i) => double.IsNaN(constants[i]) ? Find(mapping, database) : null)];
        lastSeen = [.. mappings.Select(_ => double.NaN)];
        if (this.map.TimeMapping >= 0 && channels[this.map.TimeMapping] is null)
        {
            throw mappings[this.map.TimeMapping].Error("the time must come from a signal");
        }
    }

    public override string? Problem
    {
        get
        {
            if (channels.Length > 0 && IsQuiet(lastFrame))
            {
                return "no frames come; check the bit rate and the wiring";
            }

            var absent = channels.Where((channel, i) => channel is not null && IsQuiet(lastSeen[i]))
                .Select(channel => $"{channel!.Message.Name} ({channel.Message.Id})").Distinct().ToList();
            return absent.Count > 0 ? $"no frames of {string.Join(", ", absent)} come, though others do" : null;
        }
    }

    public override void Opened()
    {
        opened = Monotonic.Now;
        Current.Clear();
    }

    public override void Receive(ReadOnlySpan<byte> piece)
    {
        var line = piece.TrimStart(Bell);
        if (!Slcan.IsFrame(line))
        {
            return;
        }

        if (Slcan.Read(line, out var id, data) is not { } length)
        {
            Counters.Count(Outcome.Malformed);
            return;
        }

        lastFrame = Monotonic.Now;
        var (isMapped, hasValue) = Decode(id, data.AsSpan(0, length));
        if (hasValue && (map.TimeMapping < 0 || double.IsFinite(Current.Time)))
        {
            for (var i = 0; i < channels.Length; i++)
            {
                if (channels[i] is null)
                {
                    map.Apply(i, constants[i], Current);
                }
            }

            Deliver(Current);
            Current.Clear();
        }
        else if (isMapped && !hasValue)
        {
            Counters.Count(Outcome.NoFix);
        }
    }

    private static double Constant(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : double.NaN;

    private static CanChannel Find(Mapping mapping, CanDatabase? database)
    {
        CanChannel? channel;
        try
        {
            channel = (database ?? throw new NodeSetupException("name the file that describes the signals, with dbc=FILE"))
                .Find(mapping.From);
        }
        catch (NodeSetupException failure)
        {
            throw mapping.Error(failure.Message);
        }

        if (channel is null)
        {
            var name = mapping.From.Split('.')[^1];
            var near = database.Messages.SelectMany(message => message.Signals.Select(signal => $"{message.Name}.{signal.Name}"))
                .OrderByDescending(known => SharedStart(known.Split('.')[^1], name)).Take(3);
            throw mapping.Error($"{database.Source} has no signal '{mapping.From}'; the nearest are {string.Join(", ", near)}");
        }

        return channel.Bus is null
            ? channel
            : throw mapping.Error($"'{mapping.From}': a source is one bus, so leave out its name");

        static int SharedStart(string one, string other) =>
            one.ToUpperInvariant().AsSpan().CommonPrefixLength(other.ToUpperInvariant());
    }

    private (bool IsMapped, bool HasValue) Decode(CanId id, ReadOnlySpan<byte> frame)
    {
        var (isMapped, hasValue) = (false, false);
        for (var i = 0; i < channels.Length; i++)
        {
            if (channels[i] is { } channel && channel.IsIn(id))
            {
                isMapped = true;
                lastSeen[i] = lastFrame;
                if (channel.Decode(frame) is var value && !double.IsNaN(value))
                {
                    hasValue = true;
                    map.Apply(i, value, Current);
                }
            }
        }

        return (isMapped, hasValue);
    }

    private bool IsQuiet(double last) => Monotonic.Now - double.MaxNumber(last, opened) > QuietSeconds;
}
