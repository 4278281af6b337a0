using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>Reads a spec's [agent] table.</summary>
internal static class AgentReader
{
    public static AgentModel Read(Section agent)
    {
        var (a, b) = Matrices(agent);
        var n = a.RowCount;
        var disturbance = agent.Required("Bd").AsColumns(n);
        var c = OutputMatrix(agent, n);
        return new AgentModel
        {
            A = a,
            B = b,
            Bd = disturbance,
            C = c,
            States = Names(agent["states"], n, "x", "row of A"),
            Outputs = Names(agent["outputs"], c.RowCount, "y", "row of C"),
            Inputs = Names(agent["inputs"], b?.ColumnCount ?? 0, "u", "column of B"),
            X0 = agent["x0"]?.AsVector(n, "state", repeat: true),
        };
    }

    public static (Matrix A, Matrix? B) Matrices(Section agent)
    {
        var a = agent.Required("A").AsMatrix();
        return a.ColumnCount == a.RowCount
            ? (a, agent["B"]?.AsColumns(a.RowCount))
            : throw agent.Required("A").Error($"is {MatrixEntries.Size(a)}, but must be square");
    }

    public static Matrix OutputMatrix(Section agent, int states)
    {
        var c = agent.Required("C").AsMatrix();
        return c.ColumnCount == states
            ? c
            : throw agent.Required("C").Error($"is {MatrixEntries.Size(c)}, but needs {states} columns, one for each state of A");
    }

    /// <summary>A unit for each of so many values, which may be empty; a single one stands for them all.</summary>
    public static string[]? Units(Entry? entry, int count, string each)
    {
        if (entry is not { } given)
        {
            return null;
        }

        string[] units = [.. given.AsList().Select(unit => unit.AsText().Trim().Length == 0 ? "" : Name(unit))];
        return !given.IsList ? [.. Enumerable.Repeat(units[0], count)]
            : units.Length == count ? units
            : throw given.Error($"has {units.Length} units, but needs {count}, one for each {each}");
    }

    public static string Name(Entry entry) => entry.AsText().Trim() switch
    {
        "" => throw entry.Error("has an empty name"),
        { Length: > Limits.NameLength } =>
            throw entry.Error($"has a name longer than the limit of {Limits.NameLength} characters"),
        var name when name.Any(letter => char.IsControl(letter) || letter is '\u2028' or '\u2029' or '\uFFFE' or '\uFFFF') =>
            throw entry.Error("has a name with a line break or control character"),
        var name => name,
    };

    public static string[] Names(Entry? entry, int count, string letter, string each)
    {
        if (entry is not { } given)
        {
            return [.. Enumerable.Range(1, count).Select(index => $"{letter}{index}")];
        }

        var names = given.AsList().Select(Name).ToArray();
        return names.Length != count ? throw given.Error($"has {names.Length} names, but needs {count}, one for each {each}")
            : names.GroupBy(name => name).FirstOrDefault(same => same.Count() > 1) is { } twice
                ? throw given.Error($"has \"{twice.Key}\" twice")
            : names;
    }
}
