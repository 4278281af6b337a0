using System.Text.Json;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>
/// Writes a spec as JSON with every default spelt out, so that it reads back the same whatever the defaults become.
/// </summary>
internal sealed class SpecWriter(Utf8JsonWriter json)
{
    public void Write(Spec spec)
    {
        json.WriteStartObject();
        json.WriteString("format", $"eobs-spec/{SpecReader.FormatVersion}");
        json.WriteString("name", spec.Name);
        Table("agent", spec.Agent, agent =>
        {
            Matrices(("A", agent.A), ("B", agent.B), ("Bd", agent.Bd), ("C", agent.C));
            List("states", agent.States, json.WriteStringValue);
            List("outputs", agent.Outputs, json.WriteStringValue);
            List("inputs", agent.Inputs, json.WriteStringValue);
            List("x0", agent.X0, json.WriteNumberValue);
        });
        Table("weights", spec.Weights, weights =>
            Matrices(
                ("Q1", weights.Q1), ("Q2", weights.Q2), ("R", weights.R), ("relative_disturbance", weights.RelativeDisturbance)));
        Table("network", spec.Graph, graph =>
        {
            Links(graph);
            json.WriteNumber("delay_steps", spec.DelaySteps);
            json.WriteBoolean("relative_sensing", spec.RelativeSensing);
        });
        Table("design", spec, _ =>
        {
            json.WriteNumber("sample_time", spec.SampleTime);
            json.WriteString("method", Entry.NameOf(spec.Method));
            json.WriteBoolean("require_switching", spec.RequireSwitching);
        });
        Table("gains", spec.Gains, gains => Matrices(("L", gains.L), ("Phi", gains.Phi)));
        Table("runtime", spec.GateSigma is null ? null : spec, _ => json.WriteNumber("gate_sigma", spec.GateSigma!.Value));
        Table("controller", spec.Controller, Controller);
        json.WriteEndObject();
    }

    private void Links(Graph graph)
    {
        json.WriteNumber("agents", graph.Agents);
        if (graph.Topology == Topology.Edges)
        {
            List("edges", graph.Edges, edge =>
            {
                json.WriteStartArray();
                json.WriteNumberValue(edge.From);
                json.WriteNumberValue(edge.To);
                json.WriteEndArray();
            });
            return;
        }

        json.WriteString("topology", Entry.NameOf(graph.Topology));
        if (graph.Topology == Topology.Grid)
        {
            json.WriteNumber("columns", graph.Columns);
        }
    }

    private void Controller(ControllerSpec controller)
    {
        json.WriteString("method", Entry.NameOf(controller.Method));
        Matrices(("Q1", controller.Q1), ("Q2", controller.Q2), ("R", controller.R), ("offsets", controller.Offsets));
        List("spacing", controller.Spacing, json.WriteNumberValue);
        List("input_min", controller.InputMin, json.WriteNumberValue);
        List("input_max", controller.InputMax, json.WriteNumberValue);
        List("fallback", controller.Fallback, json.WriteNumberValue);
        json.WriteNumber("max_blind_time", controller.MaxBlindTime);
    }

    private void Table<T>(string key, T? content, Action<T> write)
        where T : class
    {
        if (content is not null)
        {
            json.WriteStartObject(key);
            write(content);
            json.WriteEndObject();
        }
    }

    private void List<T>(string key, IEnumerable<T>? items, Action<T> write)
    {
        if (items is not null)
        {
            json.WriteStartArray(key);
            foreach (var item in items)
            {
                write(item);
            }

            json.WriteEndArray();
        }
    }

    private void Matrices(params ReadOnlySpan<(string Key, Matrix? Value)> matrices)
    {
        foreach (var (key, matrix) in matrices)
        {
            if (matrix is not null)
            {
                json.WritePropertyName(key);
                MatrixJsonConverter.WriteRows(json, matrix);
            }
        }
    }
}
