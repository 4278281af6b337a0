using System.Globalization;

namespace EmbeddedObserver.Runtime.Sensors.Can;

/// <summary>
/// The classic frames in which one agent sends its estimate: one for each state, as a double, and then the status. The agents'
/// blocks of identifiers follow each other, so that a fleet can share a bus. The status has a block's highest identifier, so that
/// arbitration cannot let it overtake the states.
/// </summary>
internal sealed class EstimateFrames
{
    private readonly CanId first;
    private readonly int states;

    /// <param name="fleetFirst">The first identifier of agent 1.</param>
    /// <param name="agent">From 1.</param>
    /// <param name="states">How many the design has.</param>
    /// <exception cref="NodeSetupException">The agent's identifiers do not fit in their 11 or 29 bits.</exception>
    public EstimateFrames(CanId fleetFirst, int agent, int states)
    {
        this.states = states;
        var start = fleetFirst.Value + (agent - 1L) * (states + 1);
        if (start + states > (fleetFirst.IsExtended ? CanId.LargestExtended : CanId.LargestStandard))
        {
            throw new NodeSetupException(
                $"from {fleetFirst} on, the {states + 1} identifiers of agent {agent} do not fit in " +
                (fleetFirst.IsExtended ? "29 bits; begin lower" : "11 bits; begin lower, or above 0x7FF for 29 bits"));
        }

        first = fleetFirst with { Value = (uint)start };
    }

    /// <summary>Fills the frame of a state.</summary>
    public static CanSignal Value { get; } = new("value", 0, 64) { Type = CanValueType.Float };

    /// <summary>The low 32 bits of the step's number.</summary>
    public static CanSignal Step { get; } = new("step", 0, 32) { Maximum = uint.MaxValue };

    /// <summary>Whether this step's states were sent.</summary>
    public static CanSignal HasEstimate { get; } = new("has_estimate", 32, 1) { Maximum = 1 };

    public static CanSignal Valid { get; } = new("valid", 33, 1) { Maximum = 1 };

    public CanId Status => OfState(states);

    /// <summary>
    /// Reads 0x700 or 1792. An identifier above 0x7FF, or one written with eight hexadecimal digits, has 29 bits.
    /// </summary>
    /// <exception cref="NodeSetupException">It is no identifier.</exception>
    public static CanId ParseId(string text)
    {
        var isHex = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase);
        var digits = isHex ? text[2..] : text;
        var style = isHex ? NumberStyles.AllowHexSpecifier : NumberStyles.None;
        return uint.TryParse(digits, style, CultureInfo.InvariantCulture, out var value) && value <= CanId.LargestExtended
            ? new CanId(value, IsExtended: value > CanId.LargestStandard || (isHex && digits.Length == 8))
            : throw new NodeSetupException($"'{text}' is no CAN identifier; write one such as 0x600");
    }

    public CanId OfState(int state) => first with { Value = first.Value + (uint)state };
}
