using System.Text.Json;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Codegen.Kalman;

namespace EmbeddedObserver.Cli.Commands.Code;

/// <summary>The memory, the messages and the worst step of a Kalman observer.</summary>
internal sealed class KalmanCostSummary(GeneratedCode code, KalmanCost cost) : ICostSummary
{
    public void WriteText(TextWriter output)
    {
        var window = cost.Members == 1 ? "itself alone" : $"up to {cost.Members} agents";
        output.WriteLine($"A node tracks {window}, with {cost.JointStates} state{(cost.JointStates == 1 ? "" : "s")}:");
        output.WriteLine($"  memory    {cost.StateBytes:N0} bytes");
        if (cost.PacketBytes > 0)
        {
            output.WriteLine($"  message   at most {cost.PacketBytes:N0} bytes");
        }

        output.WriteLine();
        TextTable.Write(output,
        [
            ["a step", "predictions", "updates", "multiply-adds"],
            Row("with its samples on time", cost.OnTime),
            Row("worst: a sample as late as the history allows", cost.Latest),
            Row("bound: and every buffer full", cost.Bound),
        ]);
        if (code.Precision == Precision.Binary32)
        {
            output.WriteLine();
            output.WriteLine(
                "Float has 7 digits. Keep each state below 100,000 times the error that you expect of it, or move the origin.");
        }
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteNumber("window_agents", cost.Members);
        json.WriteNumber("window_states", cost.JointStates);
        json.WriteNumber("state_bytes", cost.StateBytes);
        json.WriteNumber("message_bytes", cost.PacketBytes);
        Write(json, "step_on_time", cost.OnTime);
        Write(json, "worst_step", cost.Latest);
        Write(json, "step_bound", cost.Bound);
    }

    private static string[] Row(string name, StepWork work) =>
        [name, $"{work.Predictions:N0}", $"{work.Updates:N0}", $"{work.MultiplyAdds:N0}"];

    private static void Write(Utf8JsonWriter json, string name, StepWork work)
    {
        json.WriteStartObject(name);
        json.WriteNumber("predictions", work.Predictions);
        json.WriteNumber("updates", work.Updates);
        json.WriteNumber("multiply_adds", work.MultiplyAdds);
        json.WriteEndObject();
    }
}
