using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>Reads a spec's [controller] table.</summary>
internal static class ControllerReader
{
    public static ControllerSpec Read(Entry entry, int states, int inputs, int agents)
    {
        var controller = entry.AsSection();
        if (inputs == 0)
        {
            throw entry.Error("needs an input to act on: give agent.B");
        }

        controller.AllowOnlyOneOf("spacing", "offsets");

        var min = controller["input_min"]?.AsVector(inputs, "input", repeat: true);
        var max = controller["input_max"]?.AsVector(inputs, "input", repeat: true);
        if (min is not null && max is not null && min.Zip(max).Any(limits => limits.First >= limits.Second))
        {
            throw controller.Required("input_max").Error("must be above input_min");
        }

        double Limited(double command, int input) =>
            Math.Clamp(command, min?[input] ?? double.MinValue, max?[input] ?? double.MaxValue);
        var fallback = controller["fallback"]?.AsVector(inputs, "input", repeat: true) ?? [.. new double[inputs].Select(Limited)];
        if (!fallback.SequenceEqual(fallback.Select(Limited)))
        {
            throw controller.Required("fallback").Error("must lie within input_min and input_max");
        }

        var offsets = controller["offsets"]?.AsMatrix(Limits.Agents);
        if (offsets is not null && (offsets.RowCount, offsets.ColumnCount) != (agents, states))
        {
            throw controller.Required("offsets")
                .Error($"is {MatrixEntries.Size(offsets)}, but must be {agents} × {states}: a state for each agent");
        }

        return new ControllerSpec
        {
            Method = controller["method"]?.AsChoice<ControllerMethod>() ?? ControllerMethod.Tuned,
            Q1 = controller.Required("Q1").AsWeight(states, "state", definite: false),
            Q2 = controller["Q2"]?.AsWeight(states, "state", definite: false) ?? Matrix.Build.Dense(states, states),
            R = controller["R"]?.AsWeight(inputs, "input", definite: true) ?? Matrix.Build.DenseIdentity(inputs),
            InputMin = min,
            InputMax = max,
            Fallback = fallback,
            MaxBlindTime = controller["max_blind_time"]?.AsPositive() ?? ControllerSpec.DefaultMaxBlindTime,
            Spacing = controller["spacing"]?.AsVector(states, "state"),
            Offsets = offsets,
        };
    }
}
