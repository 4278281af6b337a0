using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Kalman.Reading;

/// <summary>Reads the kinds of value that only a Kalman spec has.</summary>
internal static class KalmanEntries
{
    /// <summary>The variances of these stay within the range of a matrix entry.</summary>
    private const double LeastStd = 1e-20;
    private const double LargestStd = 1e20;

    public static int CountUpTo(this Entry entry, int limit, string what)
    {
        var count = entry.AsList().Count;
        return count <= limit ? count : throw entry.Error($"has {count} {what}, beyond the limit of {limit}");
    }

    /// <summary>Standard deviations; a single number stands for them all.</summary>
    public static double[] AsDeviations(this Entry entry, int count, string each, bool mayBeZero) =>
        entry.CheckedDeviations(entry.AsVector(count, each, repeat: true), mayBeZero);

    public static double[] CheckedDeviations(this Entry entry, double[] deviations, bool mayBeZero)
    {
        foreach (var std in deviations)
        {
            if (std < 0 || (std == 0 && !mayBeZero))
            {
                throw entry.Error(mayBeZero ? "cannot be negative" : "must be greater than 0: no sensor is exact");
            }

            if (std != 0 && std is < LeastStd or > LargestStd)
            {
                throw entry.Error("is beyond the limits of 1e-20 and 1e20; choose other units");
            }
        }

        return deviations;
    }

    /// <summary>Positive limits, in which inf (JSON's null) is none; a single value stands for them all.</summary>
    public static double[] AsLimits(this Entry entry, int count, string each)
    {
        double[] limits = entry.IsText
            ? entry.AsVector(count, each, repeat: true)
            : [.. entry.AsList().Select(item => item.IsInfinite() ? double.PositiveInfinity : item.AsNumber())];
        if (!entry.IsList && limits.Length == 1)
        {
            limits = [.. Enumerable.Repeat(limits[0], count)];
        }

        if (limits.Length != count)
        {
            throw entry.Error($"has {limits.Length} values, but needs {count}, one for each {each}");
        }

        return limits.All(limit => limit > 0) ? limits : throw entry.Error("must be greater than 0; write inf for none");
    }

    /// <summary>One row for all agents, or a row for each.</summary>
    public static PerAgent AsRowPerAgent(this Entry entry, int agents, int states)
    {
        var matrix = entry.AsMatrix(Limits.Agents, mostColumns: states == 1 ? Limits.Agents : Limits.States);
        var (rows, columns) = (matrix.RowCount, matrix.ColumnCount);
        if (rows * columns == 1 && !entry.IsList)
        {
            return PerAgent.Shared([.. Enumerable.Repeat(matrix[0, 0], states)]);
        }

        if ((rows, columns) == (1, states) || (rows, columns) == (agents, states))
        {
            return new PerAgent(matrix.ToRowArrays());
        }

        return (rows, columns) == (states, 1) || (rows, columns, states) == (1, agents, 1)
            ? new PerAgent(matrix.ToColumnArrays())
            : throw entry.Error(
                $"is {rows} × {columns}, but needs a value for each of {states} states, or such a row for all {agents} agents");
    }

    /// <summary>For each of the names, whether the entry lists it.</summary>
    public static bool[] AsSubsetOf(this Entry? entry, IReadOnlyList<string> names, string each)
    {
        var listed = new HashSet<string>();
        foreach (var item in entry?.AsList() ?? [])
        {
            var name = item.AsText().Trim();
            if (!names.Contains(name))
            {
                var advice = NearNames.Of(name, names) is [var near, ..]
                    ? $"did you mean {near}?"
                    : $"they are {string.Join(", ", names)}";
                throw item.Error($"has {item.Describe()}, which is no {each}; {advice}");
            }

            listed.Add(name);
        }

        return [.. names.Select(listed.Contains)];
    }
}
