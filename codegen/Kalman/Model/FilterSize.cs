using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.Kalman.Model;

/// <summary>
/// The lengths of the generated filter's arrays. They depend on the window, and never on the size of the fleet.
/// </summary>
internal sealed class FilterSize
{
    /// <summary>Up to so many joint states, the factored updates are written out, and their vector stays in registers.</summary>
    private const int MostUnrolledStates = 24;

    /// <summary>Of all that a sensor could see, it is taken to see so many landmarks at once.</summary>
    private const int MostLandmarksInSight = 8;

    private readonly KalmanSpec spec;
    private readonly RealType real;

    /// <param name="spec">The design.</param>
    /// <param name="real">Float is for small processors, so it also has less room to spare than double.</param>
    /// <param name="members">The largest window.</param>
    /// <param name="hasRim">Whether neighbours' estimates are fused.</param>
    public FilterSize(KalmanSpec spec, RealType real, int members, bool hasRim)
    {
        this.spec = spec;
        this.real = real;
        Members = members;
        RowEntries = Math.Max(spec.Sensors.Any(sensor => sensor.IsRelative) ? 2 * States : States, hasRim ? Joint : 0);
        Targets = [.. spec.Sensors.Select(TargetsOf)];

        // Keeping every step's estimate saves time, and keeping every few saves memory.
        var allowedBytes = real.IsFloat ? 8_000 : 4_000_000;
        var bytesOfAll = (long)(History + 2) * (Row + Covariance) * real.Bytes;
        CheckpointSteps = bytesOfAll <= allowedBytes ? 1 : Math.Max(1, (History + 15) / 16);
        Ring = (History + 2 * CheckpointSteps) / CheckpointSteps * CheckpointSteps;

        var expected = spec.Sensors.Select((sensor, index) => Targets[index] * (SamplesIn(sensor, Ring) + 1)).Sum();
        Quota = real.IsFloat ? expected + expected / 8 + 4 : 3 * expected + 32;
    }

    public int States => spec.States.Count;

    public int Inputs => spec.Inputs.Count;

    public int Parameters => spec.ParameterNames.Count;

    public int Sensors => spec.Sensors.Count;

    /// <summary>C has no empty arrays.</summary>
    public int InputRoom => Math.Max(1, Inputs);

    public int ParameterRoom => Math.Max(1, Parameters);

    public int Outputs => spec.Sensors.Max(sensor => sensor.Outputs.Count);

    public int Members { get; }

    public int Joint => Members * States;

    /// <summary>
    /// Float keeps the covariance as U D U'. Double has the digits for the plain matrix, which takes half the work.
    /// </summary>
    public bool IsFactored => real.IsFloat;

    public bool IsUnrolled => Joint <= MostUnrolledStates;

    public int Row => IsFactored ? Joint : (Joint + 3) / 4 * 4;

    public int Covariance => IsFactored ? Joint * (Joint + 1) / 2 : Joint * Row;

    public int RowEntries { get; }

    public int Channels => spec.Sensors.Sum(sensor => sensor.IsRelative ? Members : 1);

    public int History => spec.HistorySteps;

    public int CheckpointSteps { get; }

    /// <summary>The history, the present step, and as many older ones as lead back to a checkpoint before them all.</summary>
    public int Ring { get; }

    public int Checkpoints => CheckpointSteps == 1 ? Ring : Ring / CheckpointSteps + 1;

    /// <summary>For each sensor, how many things one agent's is taken to see at once.</summary>
    public IReadOnlyList<int> Targets { get; }

    public int Quota { get; }

    /// <summary>One more than can be kept, since a sample is filled in before it is known to be wanted.</summary>
    public int Pool => Members * Quota + 1;

    public string LinkType => Pool <= short.MaxValue ? "int16_t" : "int32_t";

    public int Pieces => real.IsFloat ? 3 : 16;

    /// <summary>
    /// A sensor's samples of one target in so many steps. Double has room for one in each step, whatever the rate.
    /// </summary>
    private int SamplesIn(SensorSpec sensor, int steps) =>
        Math.Max((int)Math.Ceiling(sensor.Rate * spec.SampleTime * steps - 1e-6), real.IsFloat ? 1 : steps);

    private int TargetsOf(SensorSpec sensor) =>
        Math.Max(1, spec.MostTargets(sensor) - Math.Max(0, sensor.Landmarks.Count - MostLandmarksInSight));
}
