using EmbeddedObserver.Codegen.Kalman;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files;
using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Hil.Observers.Kalman.Sensors;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Observers.Kalman;

/// <summary>What a scenario may say of a Kalman design.</summary>
internal sealed class KalmanTerms : IDesignTerms
{
    private readonly KalmanSpec spec;
    private readonly KalmanLayout layout;
    private readonly SensorReader sensors;

    public KalmanTerms(KalmanDesign design)
    {
        Design = design;
        spec = design.Spec;
        layout = new KalmanLayout(spec);
        sensors = new SensorReader(layout);
    }

    public ObserverDesign Design { get; }

    public FleetLayout Layout => layout;

    /// <summary>A time-varying filter has no settling time of its own. This allows for a few samples of every sensor.</summary>
    public double SettlingTime => Math.Max(50 * spec.SampleTime, 5 / spec.Sensors.Min(sensor => sensor.Rate));

    public bool SeesStrangers => spec.Sensors.Any(sensor => sensor.Sees is not (Sight.None or Sight.Behind));

    public double[]? StartOf(int agent) => spec.X0?.Of(agent);

    public double[]? Parameter(string name)
    {
        var column = spec.ParameterNames.Select(NearNames.Fold).ToList().IndexOf(NearNames.Fold(name));
        return column < 0 ? null : [.. Enumerable.Range(1, layout.Agents).Select(agent => spec.Parameters.Of(agent)[column])];
    }

    public string? WhyNot(Measure measure) =>
        measure == Measure.RmsOverCentralized ? KalmanComparisons.Obstacle(CompiledKalman.Compile((KalmanDesign)Design)) : null;

    public InputFormulas ReadInputs(Entry formulas) => new(formulas, spec, spec.ParameterNames);

    public SensorSettings ReadSensors(Section root, ScenarioTerms terms, PlantSettings plant) => new NamedSensors(
    [
        .. sensors.ReadUnnamed(root.Table("sensors"), terms),
        .. ScenarioReader.Tables(root, "sensor").Select(table => sensors.Read(table, terms, plant)),
    ]);

    public Fault ChooseSensors(Fault fault, Section table) => sensors.ChooseSensors(fault, table);
}
