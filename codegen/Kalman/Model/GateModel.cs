using EmbeddedObserver.Codegen.Kalman.Equations;
using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.Kalman.Model;

/// <summary>What the gate must know to tell which sensors can contradict each other.</summary>
internal sealed class GateModel(KalmanSpec spec, MotionPattern pattern, int members)
{
    /// <summary>A jump that several sensors confirm is followed after this long.</summary>
    private const double RecoverySeconds = 1;

    public bool IsOn => spec.GateSigma is not null;

    /// <summary>Association needs a gate even where samples need not pass one.</summary>
    public double Sigma => Math.Min(spec.GateSigma ?? KalmanSpec.DefaultGateSigma, 1e6);

    public int RecoverySteps => Math.Clamp(spec.StepsIn(RecoverySeconds), 1, 1_000_000);

    public IReadOnlyList<int> ChannelSensors =>
        [.. spec.Sensors.SelectMany((sensor, index) => Enumerable.Repeat(index, sensor.IsRelative ? members : 1))];

    /// <summary>With one more entry, for the end of the last sensor's.</summary>
    public IReadOnlyList<int> FirstChannels =>
        [.. Enumerable.Range(0, spec.Sensors.Count + 1).Select(index => ChannelSensors.Count(sensor => sensor < index))];

    public IReadOnlyList<int> SilenceSteps =>
    [
        .. spec.Sensors.Select(sensor =>
            spec.HistorySteps + 3 * (int)Math.Clamp(Math.Ceiling(1 / (sensor.Rate * spec.SampleTime)), RecoverySteps, 1e8)),
    ];

    public IReadOnlyList<string> MeasuredStates => [.. spec.Sensors.Select(sensor => Mask(Measured(sensor)))];

    public IReadOnlyList<string> RevealedStates =>
    [
        .. spec.Sensors.Select(Measured)
            .Select(measured => Mask(pattern.States.Where(j => measured.Any(i => i == j || pattern.IsDriven(i, j))))),
    ];

    private static List<int> Measured(SensorSpec sensor) =>
    [
        .. sensor.Formulas.SelectMany(formula => formula.Variables())
            .Where(variable => variable.Kind is VariableKind.State or VariableKind.OtherState).Select(variable => variable.Index),
    ];

    private static string Mask(IEnumerable<int> states) => $"0x{states.Aggregate(0u, (mask, state) => mask | 1u << state):X}u";
}
