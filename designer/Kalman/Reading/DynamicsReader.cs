using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Kalman.Reading;

/// <summary>Reads the model in a Kalman spec's [agent] table, given as formulas or as matrices.</summary>
internal static class DynamicsReader
{
    public static AgentNames Names(Section agent, IReadOnlyList<string> parameters)
    {
        agent.AllowOnlyOneOf("dynamics", "A");
        agent.AllowOnlyOneOf("dynamics", "B");
        if (agent["A"] is not null)
        {
            var (a, b) = AgentReader.Matrices(agent);
            return new AgentNames(
                AgentReader.Names(agent["states"], a.RowCount, "x", "row of A"),
                AgentReader.Names(agent["inputs"], b?.ColumnCount ?? 0, "u", "column of B"),
                parameters);
        }

        var dynamics = agent["dynamics"] ?? throw agent.Error("agent.dynamics or agent.A is missing");
        var states = (agent["states"] ?? dynamics).CountUpTo(Limits.States, "states");
        var formulas = dynamics.AsList().Count;
        if (formulas != states || states == 0)
        {
            throw dynamics.Error(states == 0 ? "is empty" : $"has {formulas} formulas, but needs {states}, one for each state");
        }

        var inputs = agent["inputs"]?.CountUpTo(Limits.States, "inputs") ?? 0;
        return new AgentNames(
            AgentReader.Names(agent["states"], states, "x", "formula"),
            AgentReader.Names(agent["inputs"], inputs, "u", "input"),
            parameters);
    }

    public static OutputEquation? Outputs(Section agent, AgentNames names)
    {
        if (agent["C"] is null)
        {
            return (agent["D"] ?? agent["outputs"]) is { } unused
                ? throw unused.Error("goes with agent.C, which is missing; a [[sensor]] has its own measures and outputs")
                : null;
        }

        var c = AgentReader.OutputMatrix(agent, names.States.Count);
        var outputs = AgentReader.Names(agent["outputs"], c.RowCount, "y", "row of C");
        return new OutputEquation(c, agent["D"] is { } d ? Feedthrough(d, c.RowCount, names.Inputs.Count) : null, outputs);
    }

    public static Dynamics Read(Section agent, Section weights, AgentNames names, FormulaReader reader)
    {
        var texts = agent["dynamics"]?.AsList();
        var formulas = texts?.Select(reader.OfDynamics).ToArray() ?? FromMatrices(agent);
        return new Dynamics
        {
            Formulas = formulas,
            Texts = [.. texts?.Select(FormulaReader.TextOf) ?? formulas.Select(formula => FormulaText.Of(formula, names.Of))],
            IsFromMatrices = texts is null,
            IsDiscrete = agent["discrete"]?.AsBool() ?? false,
            ProcessNoise = ProcessNoise(agent, weights, names.States.Count),
            InputStd = InputStd(agent, names.Inputs.Count),
            IsAngle = agent["angles"].AsSubsetOf(names.States, "state"),
        };
    }

    private static Formula[] FromMatrices(Section agent)
    {
        var (a, b) = AgentReader.Matrices(agent);
        return [.. Enumerable.Range(0, a.RowCount).Select(row => Formula.Combination(a.Row(row), VariableKind.State)
            + (b is null ? Formula.Zero : Formula.Combination(b.Row(row), VariableKind.Input)))];
    }

    /// <summary>D = 0 is none, whatever its size. A flat list is the one row or the one column.</summary>
    private static Matrix? Feedthrough(Entry entry, int outputs, int inputs)
    {
        var d = entry.AsMatrix();
        if (d.Enumerate().All(value => value == 0))
        {
            return null;
        }

        d = inputs == 1 && d.RowCount == 1 ? d.Transpose() : d;
        return (d.RowCount, d.ColumnCount) == (outputs, inputs)
            ? d
            : throw entry.Error(inputs == 0
                ? "needs an input, but the agent has none: give agent.B"
                : $"is {MatrixEntries.Size(d)}, but must be {outputs} × {inputs}: outputs × inputs");
    }

    private static double[] InputStd(Section agent, int inputs)
    {
        if (agent["input_std"] is not { } entry)
        {
            return new double[inputs];
        }

        if (inputs == 0)
        {
            var isNone = entry.AsList().All(item => item.AsNumber() == 0);
            return isNone ? [] : throw entry.Error("is the noise of the inputs, but the agent has none");
        }

        return entry.AsDeviations(inputs, "input", mayBeZero: true);
    }

    /// <summary>The sum of the ways in which it may be given.</summary>
    private static Matrix ProcessNoise(Section agent, Section weights, int states)
    {
        if ((agent["process_std"] ?? agent["process_noise"] ?? agent["Bd"] ?? agent["input_std"]) is null)
        {
            throw agent.Error(
                "agent.process_std is missing: say how far the model may be off, or give agent.Bd or agent.input_std");
        }

        var noise = agent["process_noise"]?.AsWeight(states, "state", definite: false) ?? Matrices.Zeros(states, states);
        if (agent["process_std"]?.AsDeviations(states, "state", mayBeZero: true) is { } deviations)
        {
            noise += Matrix.Build.DenseOfDiagonalArray([.. deviations.Select(std => std * std)]);
        }

        if (agent["Bd"] is not { } entry)
        {
            return weights["R"] is { } unused
                ? throw unused.Error("weighs the disturbance of agent.Bd, which is missing; a sensor's noise is its std")
                : noise;
        }

        var disturbance = entry.AsColumns(states);
        var weight = weights["R"]?.AsWeight(disturbance.ColumnCount, "column of Bd", definite: true);
        noise += disturbance.Congruence(weight?.Inverse() ?? Matrices.Identity(disturbance.ColumnCount));
        return noise.Enumerate().All(value => Math.Abs(value) <= MatrixEntries.Largest)
            ? noise
            : throw entry.Error("gives a noise beyond the limit of 1e50; choose other units");
    }
}
