namespace EmbeddedObserver.Designer.Specs;

/// <summary>A row of numbers for each agent: one row for them all, or one each.</summary>
internal sealed class PerAgent(IReadOnlyList<double[]> rows)
{
    public IReadOnlyList<double[]> Rows => rows;

    /// <summary>Whether one row stands for every agent, also for one that joins later.</summary>
    public bool IsShared => rows.Count == 1;

    public static PerAgent Shared(params double[] row) => new([row]);

    /// <summary>The row of an agent, numbered from 1. The caller must not change it.</summary>
    public double[] Of(int agent) => rows[IsShared ? 0 : agent - 1];

    /// <summary>Whether the agents differ in this column.</summary>
    public bool Varies(int column) => rows.Any(row => row[column] != rows[0][column]);
}
