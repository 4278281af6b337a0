using EmbeddedObserver.Codegen.Text;

namespace EmbeddedObserver.Codegen.FixedGain.Equations;

/// <summary>A state, output or input.</summary>
/// <param name="Index">Its place in its vector, from 0.</param>
/// <param name="Name">Part of an identifier. The code always puts a prefix before it, so it cannot be a keyword.</param>
/// <param name="Label">The user's own name, made safe for a comment.</param>
internal sealed record Signal(int Index, string Name, string Label)
{
    public static IReadOnlyList<Signal> ListOf(IReadOnlyList<string> names) =>
        [.. Identifiers.Distinct(names).Select((name, index) => new Signal(index, name, Identifiers.Label(names[index])))];
}

internal static class Signals
{
    /// <summary>The variables that hold one value for each signal, such as <c>x_position</c>.</summary>
    public static IEnumerable<string> Named(this IEnumerable<Signal> signals, string prefix) =>
        signals.Select(signal => $"{prefix}_{signal.Name}");

    /// <summary>The signals whose variables some of the sums read. Only those are loaded.</summary>
    public static IReadOnlyList<Signal> ReadBy(this IEnumerable<Signal> signals, string prefix, IEnumerable<Sum> sums) =>
        [.. signals.Where(signal => sums.Any(sum => sum.Operands.Contains($"{prefix}_{signal.Name}")))];
}
