using System.Globalization;

namespace EmbeddedObserver.Runtime.Sensors.Can;

/// <summary>The messages of one DBC file or of several.</summary>
/// <param name="Source">The files' names, for messages.</param>
/// <param name="Messages">In the files' order.</param>
/// <param name="Faults">The signals that were left out.</param>
internal sealed record CanDatabase(string Source, IReadOnlyList<CanMessage> Messages, IReadOnlyList<DbcFault> Faults)
{
    private const int MostListed = 4;

    /// <summary>The J1939 address that a database gives a message which any unit may send.</summary>
    private const byte NullAddress = 0xFE;

    public static CanDatabase Join(IReadOnlyList<CanDatabase> files) => new(
        string.Join(", ", files.Select(file => file.Source)),
        [.. files.SelectMany(file => file.Messages)],
        [.. files.SelectMany(file => file.Faults)]);

    /// <summary>
    /// Finds <c>[bus:][Message.]Signal[@source][ if Signal]</c>, exactly or else in another case; null if it is not there.
    /// </summary>
    /// <exception cref="NodeSetupException">The name is ambiguous or malformed, or its signal is faulty.</exception>
    public CanChannel? Find(string name)
    {
        if (name.Split(" if ", 2, StringSplitOptions.TrimEntries) is [var value, var flag])
        {
            return Find(value) is { } found ? found with { Condition = ConditionOf(found.Message, flag) } : null;
        }

        var (bus, rest) =
            name.Split(':', 2, StringSplitOptions.TrimEntries) is [var before, var after] ? (before, after) : (null, name);
        var parts = rest.Split('@', 2, StringSplitOptions.TrimEntries);
        var address = parts.Length == 2 ? Address(parts[1], name) : (byte?)null;
        var channel =
            Find(parts[0], address, StringComparison.Ordinal) ?? Find(parts[0], address, StringComparison.OrdinalIgnoreCase);
        return channel is null ? null : channel with { Bus = bus };
    }

    private CanChannel ConditionOf(CanMessage message, string name) =>
        message.Signals.Where(signal => signal.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).ToArray() is [_, ..] signals
            ? new CanChannel(message, signals, SourcesOf(message, address: null))
            : throw new NodeSetupException($"{Source}: after 'if' comes a signal of {message.Name}, and it has no '{name}'");

    private static byte Address(string text, string name)
    {
        var isHex = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase);
        var style = isHex ? NumberStyles.AllowHexSpecifier : NumberStyles.None;
        return byte.TryParse(isHex ? text[2..] : text, style, CultureInfo.InvariantCulture, out var address)
            ? address
            : throw new NodeSetupException($"'{name}': after the @ comes a J1939 source address, from 0 to 255 or 0xFF");
    }

    private CanChannel? Find(string name, byte? address, StringComparison comparison)
    {
        var parts = name.Split('.', 2);
        var found = Messages.Where(message => message.Signals.Any(signal => IsNamed(message.Name, signal.Name))).ToList();
        if (found.Count > 1 && found.FindAll(message => message.Id.IsExtended && message.Id.Source == address) is [var sent])
        {
            found = [sent];
        }

        if (found.Count > 1)
        {
            var choices = found.Take(MostListed).Select(message => $"{message.Name}.{parts[^1]} ({message.Id})");
            throw new NodeSetupException(
                $"{Source}: '{name}' is in {found.Count} messages; name one, such as {string.Join(" or ", choices)}");
        }

        if (Faults.FirstOrDefault(fault => IsNamed(fault.Message, fault.Signal)) is { } faulty &&
            (found.Count == 0 || faulty.Message.Length > 0))
        {
            throw new NodeSetupException($"{faulty.Place}: signal '{name}' cannot be decoded: {faulty.Cause}");
        }

        if (found is not [var only])
        {
            return null;
        }

        if (address is not null && !only.Id.IsExtended)
        {
            throw new NodeSetupException($"{Source}: {only.Name} has an 11-bit identifier, and so no source address");
        }

        return new CanChannel(only, [.. only.Signals.Where(signal => IsNamed(only.Name, signal.Name))], SourcesOf(only, address));

        bool IsNamed(string message, string signal) =>
            signal.Equals(parts[^1], comparison) && (parts.Length == 1 || message.Equals(parts[0], comparison));
    }

    /// <summary>By address, whether a sender's frames of the group are this message; null if the identifier must match.</summary>
    private bool[]? SourcesOf(CanMessage message, byte? address)
    {
        if (address is null && !message.IsJ1939)
        {
            return null;
        }

        // Where the file describes a group once for each sender, or each sender defines it, the address is part of the message.
        var others = Messages.Where(other => other.Id.IsExtended && other.Id.Group == message.Id.Group)
            .Select(other => other.Id.Source).Where(other => other != message.Id.Source).ToHashSet();
        var isOfOneSender = message.Id.Source != NullAddress && (others.Count > 0 || message.Id.IsProprietary);
        var only = address ?? (isOfOneSender ? message.Id.Source : null);
        return [.. Enumerable.Range(0, 256).Select(source => only is null ? !others.Contains((byte)source) : source == only)];
    }
}
