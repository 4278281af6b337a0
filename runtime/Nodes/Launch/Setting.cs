using System.Globalization;

namespace EmbeddedObserver.Runtime.Nodes.Launch;

/// <summary>A value as the user wrote it, on the command line or in a config file.</summary>
/// <param name="Text">The value.</param>
/// <param name="Place">Where it stands, for messages.</param>
/// <param name="Folder">What a relative path in it starts from.</param>
internal sealed record Setting(string Text, string Place, string Folder = "")
{
    public NodeSetupException Error(string cause) => new($"{Place}: {cause}");

    /// <summary>With each {i} replaced by the agent's number.</summary>
    public Setting For(int agent) =>
        this with { Text = Text.Replace("{i}", agent.ToString(CultureInfo.InvariantCulture), StringComparison.Ordinal) };

    public string AsPath() => Text.Length > 0 ? Path.Combine(Folder, Text) : throw Error("names no file");

    public double AsNumber(double least = double.MinValue, double most = double.MaxValue) =>
        !double.TryParse(Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) || !double.IsFinite(value)
            ? throw Error($"'{Text}' is not a number")
            : value >= least && value <= most
                ? value
                : throw Error(FormattableString.Invariant($"{Text} is not between {least} and {most}"));

    public int AsInteger(int least, int most) =>
        AsNumber(least, most) is var value && double.IsInteger(value) ? (int)value : throw Error($"{Text} is not a whole number");

    public T AsChoice<T>(params (string Name, T Value)[] choices)
    {
        var index = Array.FindIndex(choices, choice => choice.Name.Equals(Text.Trim(), StringComparison.OrdinalIgnoreCase));
        return index >= 0
            ? choices[index].Value
            : throw Error($"'{Text}' is not one of {string.Join(", ", choices.Select(choice => choice.Name))}");
    }

    public T AsFile<T>(Func<string, T> read) => (this with { Text = AsPath() }).As(read);

    /// <summary>Reads the text with something whose errors do not know the place.</summary>
    public T As<T>(Func<string, T> read)
    {
        try
        {
            return read(Text);
        }
        catch (NodeSetupException failure)
        {
            throw Error(failure.Message);
        }
    }
}
