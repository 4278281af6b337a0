using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>Reads a spec's [agent] table.</summary>
internal static class AgentReader
{
    public static AgentModel Read(Section agent)
    {
        var a = agent.Required("A").AsMatrix();
        var n = a.RowCount;
        if (a.ColumnCount != n)
        {
            throw agent.Required("A").Error($"is {MatrixEntries.Size(a)}, but must be square");
        }

        var b = agent["B"]?.AsColumns(n);
        var disturbance = agent.Required("Bd").AsColumns(n);
        var c = agent.Required("C").AsMatrix();
        if (c.ColumnCount != n)
        {
            throw agent.Required("C").Error($"is {MatrixEntries.Size(c)}, but needs {n} columns, one for each state of A");
        }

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

    public static string Name(Entry entry) => entry.AsText().Trim() switch
    {
        "" => throw entry.Error("has an empty name"),
        { Length: > Limits.NameLength } =>
            throw entry.Error($"has a name longer than the limit of {Limits.NameLength} characters"),
        var name when name.Any(letter => char.IsControl(letter) || letter is '\u2028' or '\u2029' or '\uFFFE' or '\uFFFF') =>
            throw entry.Error("has a name with a line break or control character"),
        var name => name,
    };

    private static string[] Names(Entry? entry, int count, string letter, string each)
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
