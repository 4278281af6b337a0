using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Hil.Observers.FixedGain.Baselines;
using EmbeddedObserver.Hil.Observers.FixedGain.Sensors;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using static EmbeddedObserver.Hil.Scenarios.ScenarioTerms;

namespace EmbeddedObserver.Hil.Observers.FixedGain;

/// <summary>What a scenario may say of a fixed-gain design.</summary>
internal sealed class FixedGainTerms(FixedGainDesign design) : IDesignTerms
{
    /// <summary>The number of y in <see cref="Fault.Sensors"/>.</summary>
    public const int OwnSensor = 0;

    /// <summary>That of z.</summary>
    public const int RelativeSensor = 1;

    private readonly FixedGainLayout layout = new(design.Spec);

    private enum SensorChoice
    {
        Own,
        Relative,
        Both,
    }

    public ObserverDesign Design => design;

    public FleetLayout Layout => layout;

    public double SettlingTime => design.Certificate.SettlingTime;

    public bool SeesStrangers => false;

    public double[]? StartOf(int agent) => design.Spec.Agent.X0?.ToArray();

    public double[]? Parameter(string name) => null;

    public InputFormulas ReadInputs(Entry formulas) => new(formulas, design.Spec, []);

    public string? WhyNot(Measure measure) => measure switch
    {
        Measure.Nees or Measure.NeesAtLeast => "fixed gains give no covariance; the method kalman does",
        Measure.RmsOverCentralized => CentralizedKalman.Obstacle(layout),
        _ => null,
    };

    public SensorSettings ReadSensors(Section root, ScenarioTerms terms, PlantSettings plant)
    {
        if (root["sensor"] is { } named)
        {
            throw named.Error("is for the named sensors of a Kalman design; fixed gains take [sensors]");
        }

        var table = root.Table("sensors").Allow(ScenarioReader.SensorKeys);
        if (table["relative_std"] is { } unused && !design.Spec.RelativeSensing)
        {
            throw unused.Error("has no effect, since the design has no relative sensing");
        }

        double[]? Std(string key) => table[key] is { } entry ? Numbers(entry, layout.Outputs, 0) : null;
        return new OutputNoise(Std("sensor_std"), Std("relative_std"));
    }

    public Fault ChooseSensors(Fault fault, Section table)
    {
        var (spec, names) = (design.Spec, design.Spec.Agent.Outputs);
        var sensor = table["sensor"]?.AsChoice<SensorChoice>() ?? SensorChoice.Own;
        var outputs = FaultReader.Outputs(table, names);
        bool MeasuresAcross(int agent) => layout.Degree(agent) > 0 && layout.Neighbour(layout.FirstLink(agent)) < agent;
        if (sensor == SensorChoice.Relative
            && !(spec.RelativeSensing && fault.Agents.Any(MeasuresAcross)
                && outputs.Any(output => spec.Weights.Q2[output, output] > 0)))
        {
            throw table.Required("sensor").Error(
                "is relative, but these agents have no such sensor; an edge's relative sensor is at its higher-numbered end");
        }

        var what = outputs is [var only] ? names[only] : "sensor";
        fault = fault with { Outputs = outputs };
        return sensor switch
        {
            SensorChoice.Own => fault with { Sensors = [OwnSensor], Label = $"{what} {fault.Label}" },
            SensorChoice.Relative => fault with { Sensors = [RelativeSensor], Label = $"relative {what} {fault.Label}" },
            _ => fault with { Sensors = [OwnSensor, RelativeSensor], Label = $"own and relative {what} {fault.Label}" },
        };
    }
}
