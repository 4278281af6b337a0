using EmbeddedObserver.Codegen.Kalman.Model;

namespace EmbeddedObserver.Codegen.Kalman;

/// <summary>The work of one step: so many predictions of the window, and so many updates with one output each.</summary>
/// <param name="Predictions">One, and one more for each step that is worked out again.</param>
/// <param name="Updates">Scalar updates.</param>
/// <param name="MultiplyAdds">Of the covariance in both; the formulas, the gate and the messages come on top.</param>
internal sealed record StepWork(int Predictions, int Updates, long MultiplyAdds);

/// <summary>What a Kalman observer takes, all of which is fixed when it is generated.</summary>
/// <param name="Members">The agents in the largest window.</param>
/// <param name="JointStates">The states of them all.</param>
/// <param name="StateBytes">The size of the observer in C.</param>
/// <param name="PacketBytes">The longest message with its header and CRC; 0 if there are none.</param>
/// <param name="OnTime">A step whose samples are at most one step late, at the sensors' rates.</param>
/// <param name="Latest">A step with a sample as late as the history allows, at the sensors' rates.</param>
/// <param name="Bound">The same with every buffer full of the largest samples.</param>
internal sealed record KalmanCost(
    int Members, int JointStates, long StateBytes, int PacketBytes, StepWork OnTime, StepWork Latest, StepWork Bound)
{
    internal static KalmanCost Of(FilterModel model, long stateBytes)
    {
        var size = model.Size;
        var (n, joint) = (size.States, (long)size.Joint);
        var outputsPerStep = size.Members * model.Spec.Sensors.Zip(size.Targets)
            .Sum(pair => pair.First.Rate * model.SampleTime * pair.Second * pair.First.Outputs.Count);

        // The factored form adds each member's noise by rotations; the plain one multiplies each member's rows by its F.
        var prediction = size.IsFactored
            ? joint * joint * n / 2 + joint * (joint + 1) * (joint + 2) / 3
            : joint * joint * n;
        var update = joint * ((size.IsFactored ? joint : (joint + 1) / 2) + 2 * n);
        StepWork Work(int predictions, double updates) =>
            new(predictions, (int)Math.Ceiling(updates), predictions * prediction + (long)Math.Ceiling(updates) * update);

        var deepest = size.History + size.CheckpointSteps - 1;
        var packetBytes = model.Message.IsSent ? model.Message.MaxBytes + MessageModel.EnvelopeBytes : 0;
        return new KalmanCost(
            size.Members, size.Joint, stateBytes, packetBytes, Work(1, outputsPerStep),
            Work(Math.Max(deepest, 1), (deepest + 1) * outputsPerStep), Work(deepest + 1, (size.Pool - 1) * size.Outputs));
    }
}
