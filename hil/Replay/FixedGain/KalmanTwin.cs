using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace EmbeddedObserver.Hil.Replay.FixedGain;

/// <summary>
/// The Kalman filter that has a fixed-gain spec's model, with the sensors y and z. Log maps are read against it, and its
/// likelihood fits the spec. It takes every noise to be independent, and of the size that one sample has.
/// </summary>
internal static class KalmanTwin
{
    public static KalmanSpec Of(Spec spec)
    {
        var (agent, h) = (spec.Agent, spec.SampleTime);
        var names = new AgentNames(agent.States, agent.B is null ? [] : agent.Inputs, []);
        var equation = new OutputEquation(agent.C, null, agent.Outputs);
        Formula[] formulas = [.. agent.States.Select((_, row) => Formula.Combination(agent.A.Row(row), VariableKind.State)
            + (agent.B is null ? Formula.Zero : Formula.Combination(agent.B.Row(row), VariableKind.Input)))];
        var own = Sensor(SensorSpec.OwnOutputName, OwnNoise(spec), equation.Output);
        return new KalmanSpec
        {
            Name = spec.Name,
            Source = spec.Source,
            Graph = spec.Graph,
            SampleTime = h,
            DelaySteps = 0,
            Names = names,
            Outputs = equation,
            Dynamics = new Dynamics
            {
                Formulas = formulas,
                Texts = [.. formulas.Select(formula => FormulaText.Of(formula, names.Of))],
                IsFromMatrices = true,
                ProcessNoise = agent.Bd.Congruence(spec.Weights.R.Inverse()),
                InputStd = new double[names.Inputs.Count],
                IsAngle = new bool[agent.States.Count],
            },
            X0 = agent.X0 is null ? null : PerAgent.Shared([.. agent.X0]),
            Sensors = spec.RelativeSensing ? [own, Relative() with { Sees = Sight.Neighbours }] : [own],
            Reach = 1,
            HistorySteps = 1,
            GateSigma = spec.GateSigma,
        };

        SensorSpec Relative() => Sensor(SensorSpec.RelativeOutputName, RelativeNoise(spec), equation.Difference);

        SensorSpec Sensor(string name, Matrix noise, Func<int, Formula> formulaOf) => new()
        {
            Name = name,
            Rate = 1 / h,
            Outputs =
            [
                .. from row in Enumerable.Range(0, noise.RowCount)
                   where noise[row, row] > 0
                   let formula = formulaOf(row)
                   let std = Math.Sqrt(noise[row, row])
                   select new SensorOutput(agent.Outputs[row], formula, FormulaText.Of(formula, names.Of), std)
                   {
                       RowOfC = row,
                   },
            ],
        };
    }

    /// <summary>(hQ₁)⁻¹; where neighbours share noise, the mean over the modes of (h(Q₁ + λQ₂))⁻¹.</summary>
    private static Matrix OwnNoise(Spec spec)
    {
        var isShared = !spec.RelativeSensing && spec.Weights.Q2.Exists(weight => weight != 0);
        var modes = isShared ? LaplacianSpectrum.Of(spec.Graph).Modes : [new Mode(0, spec.Graph.Agents)];
        return modes.Select(mode => mode.Weight / spec.Graph.Agents * (spec.SampleTime * spec.Weights.Q(mode.Lambda)).Inverse())
            .Aggregate((sum, term) => sum + term);
    }

    /// <summary>(hQ₂)⁺, with zeros for the outputs that have no relative sensor.</summary>
    private static Matrix RelativeNoise(Spec spec) => (spec.SampleTime * spec.Weights.Q2).PseudoInverse()
        .MapIndexed((row, _, entry) => spec.Weights.Q2[row, row] > 0 ? entry : 0);
}
