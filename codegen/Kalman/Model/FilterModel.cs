using EmbeddedObserver.Codegen.Kalman.Equations;
using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.Kalman.Model;

/// <summary>The variances of a spec, in the order of the generated tables.</summary>
internal sealed record NoiseFigures(double[] Process, double[] Inputs, double[] Sensors)
{
    public static NoiseFigures Of(KalmanSpec spec)
    {
        var outputs = spec.Sensors.Max(sensor => sensor.Outputs.Count);
        var sensors =
            from sensor in spec.Sensors
            from place in Enumerable.Range(0, outputs)
            select place < sensor.Outputs.Count ? sensor.Outputs[place].Std : 0;
        return new NoiseFigures(
            spec.Dynamics.ProcessNoise.ToRowMajorArray(), [.. spec.Dynamics.InputStd.Select(Square)],
            [.. sensors.Select(Square)]);
    }

    private static double Square(double std) => std * std;
}

/// <summary>All that the filter's templates print. Its properties are their variables.</summary>
internal sealed class FilterModel
{
    /// <param name="design">The spec, and the gains of any controller.</param>
    /// <param name="precision">Of all that the code computes.</param>
    /// <param name="agent">The one agent to serve, or null for all.</param>
    /// <param name="alwaysSends">Whether to write messages even where no window holds another agent.</param>
    public FilterModel(KalmanDesign design, Precision precision, int? agent, bool alwaysSends = false)
    {
        var spec = design.Spec;
        var pattern = new MotionPattern(spec);
        Spec = spec;
        Real = RealType.Of(precision);
        Start = new StartModel(spec, pattern, Real);
        Fleet = new FleetTables(spec, Real, agent, Start.Stds);
        Size = new FilterSize(spec, Real, Fleet.Members, Fleet.HasRim);
        Message = new MessageModel(spec, Size, Real, alwaysSends || Fleet.Members > 1, Fleet.HasRim);
        Gate = new GateModel(spec, pattern, Fleet.Members);
        Motion = new MotionModel(spec, pattern, Real);
        Discretisation = new Discretisation(pattern, Real, Motion.IsLinear);
        Propagation = new Propagation(pattern, Real);
        Sensors = [.. spec.Sensors.Select((_, index) => new SensorModel(spec, index, Real))];
        Series = new Series(Real);
        Noise = NoiseFigures.Of(spec);
        Control = design.Controller is { } controller ? new ControlModel(spec, spec.Controller!, controller, Real) : null;
        if (Message.IsSent && Message.LeastBytes > MessageModel.LongestBody)
        {
            throw new InputException(
                $"{spec.Source}: a message would take {Message.LeastBytes} bytes, and a packet holds {MessageModel.LongestBody}; "
                + "lower network.reach or network.message_period");
        }
    }

    public KalmanSpec Spec { get; }

    public RealType Real { get; }

    public FilterSize Size { get; }

    public FleetTables Fleet { get; }

    public MessageModel Message { get; }

    public StartModel Start { get; }

    public GateModel Gate { get; }

    public MotionModel Motion { get; }

    public Discretisation Discretisation { get; }

    public Propagation Propagation { get; }

    public IReadOnlyList<SensorModel> Sensors { get; }

    public Series Series { get; }

    public NoiseFigures Noise { get; }

    public ControlModel? Control { get; }

    public double SampleTime => Spec.SampleTime;

    public int DelaySteps => Spec.DelaySteps;

    public bool HasRelativeSensors => Sensors.Any(sensor => sensor.IsRelative);

    public bool HasCurvedSensors => Sensors.Any(sensor => sensor.IsCurved);

    public bool HasFeedthrough => Sensors.Any(sensor => sensor.ReadsInput);

    public IReadOnlyList<string> StateNames => Identifiers.Distinct(Spec.States);

    public IReadOnlyList<string> InputNames => Identifiers.Distinct(Spec.Inputs);
}
