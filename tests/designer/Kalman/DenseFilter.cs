using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Tests.Kalman;

/// <summary>A textbook covariance recursion over a node's window, run from a wide start: the oracle of the predictions.</summary>
internal sealed class DenseFilter
{
    private readonly KalmanSpec spec;
    private readonly List<int> window;
    private readonly Matrix f, w;
    private readonly Dictionary<int, List<(int Known, Matrix H, double Variance)>> byStep = [];

    public DenseFilter(KalmanSpec spec, int node, int steps)
    {
        this.spec = spec;
        window = [.. spec.Window(node)];
        var models = window.Select(agent => new LinearModel(spec, spec.Parameters.Of(agent))).ToList();
        f = models.Select(model => model.F).Aggregate((a, b) => a.DiagonalStack(b));
        w = models.Select(model => model.W).Aggregate((a, b) => a.DiagonalStack(b));
        var a = models.Select(model => model.A).Aggregate((first, next) => first.DiagonalStack(next));
        foreach (var (sensor, agent) in spec.Sensors.SelectMany(
            sensor => window.Where(sensor.IsOn).Select(agent => (sensor, agent))))
        {
            var targets = sensor.IsRelative ? spec.AgentsSeen(sensor, agent).Where(window.Contains) : [agent];
            var rows =
                targets.SelectMany(other => sensor.Outputs.Select(output => (H: Row(output, agent, other), output.Std))).ToList();
            for (var sample = 0; sample / sensor.Rate < steps * spec.SampleTime; sample++)
            {
                var time = sample / sensor.Rate / spec.SampleTime;
                var step = (int)(time + 1e-9);
                var known = (int)Math.Ceiling(time + sensor.Latency / spec.SampleTime - 1e-9);
                var sent = Enumerable.Range(known, spec.MessagePeriodSteps).Single(at => at % spec.MessagePeriodSteps == 0);
                known = agent == node ? known : sent + spec.DelaySteps;
                var moved = time - step < 1e-9 ? null : Exponential.Of(a * ((time - step) * spec.SampleTime));
                if (known - step <= spec.HistorySteps)
                {
                    byStep.TryAdd(step, []);
                    byStep[step].AddRange(rows.Select(row => (known, moved is null ? row.H : row.H * moved, row.Std * row.Std)));
                }
            }
        }
    }

    /// <summary>The RMS deviation of the node's own states over some steps.</summary>
    public double[] Deviations(int firstStep, int count)
    {
        var start = firstStep - spec.HistorySteps - 1;
        var settled = Run(100 * Matrices.Identity(f.RowCount), 0, start, now: int.MaxValue);
        var all = Enumerable.Range(firstStep, count).Select(now => Updated(Run(settled, start, now, now), now, now)).ToList();
        return [.. spec.States.Select((_, state) => Math.Sqrt(all.Average(p => p[state, state])))];
    }

    private Matrix Run(Matrix p, int from, int to, int now) =>
        Enumerable.Range(from, to - from).Aggregate(p, (before, step) => f.Congruence(Updated(before, step, now)) + w);

    private Matrix Updated(Matrix p, int step, int now)
    {
        foreach (var (_, h, variance) in byStep.GetValueOrDefault(step, []).Where(sample => sample.Known <= now))
        {
            var hp = h * p;
            p -= hp.TransposeThisAndMultiply(hp) / (hp.TransposeAndMultiply(h)[0, 0] + variance);
        }

        return p;
    }

    private Matrix Row(SensorOutput output, int agent, int other)
    {
        var n = spec.States.Count;
        var at = new FormulaArguments { Parameters = spec.Parameters.Of(agent), OtherParameters = spec.Parameters.Of(other) };
        var row = Matrices.Zeros(1, n * window.Count);
        row.SetSubMatrix(0, n * window.IndexOf(other), LinearModel.Slopes([output.Formula], VariableKind.OtherState, n, at));
        row.SetSubMatrix(0, n * window.IndexOf(agent), LinearModel.Slopes([output.Formula], VariableKind.State, n, at));
        return row;
    }
}
