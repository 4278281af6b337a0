namespace EmbeddedObserver.Hil.Signals;

/// <summary>A row of values for each agent, in one flat array. NaN is a missing value, and every value starts as one.</summary>
internal sealed class AgentTable
{
    public AgentTable(int agents, int width)
    {
        Width = width;
        Values = new double[agents * width];
        Clear();
    }

    public int Width { get; }

    /// <summary>Agent 1's row, then agent 2's, and so on.</summary>
    public double[] Values { get; }

    /// <summary>The row of an agent, numbered from 1.</summary>
    public Span<double> this[int agent] => Values.AsSpan((agent - 1) * Width, Width);

    public void Clear() => Array.Fill(Values, double.NaN);
}
