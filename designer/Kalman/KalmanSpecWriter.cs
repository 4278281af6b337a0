using System.Globalization;
using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Kalman;

/// <summary>Writes a Kalman spec as JSON with every default spelt out, so that it reads back to the same bits.</summary>
internal static class KalmanSpecWriter
{
    public static JsonTable Write(KalmanSpec spec) => new()
    {
        ["format"] = $"eobs-spec/{SpecReader.FormatVersion}",
        ["name"] = spec.Name,
        ["agent"] = Agent(spec),
        ["parameters"] = Table(spec.ParameterNames.Select((name, column) => (name, Parameter(spec.Parameters, column)))),
        ["weights"] = spec.Outputs is null ? null : new JsonTable
        {
            ["sensor_std"] = Deviations(spec, SensorSpec.OwnOutputName),
            ["relative_std"] = Deviations(spec, SensorSpec.RelativeOutputName),
        },
        ["sensor"] = spec.Sensors.Where(sensor => !sensor.IsFromMatrices).Select(Sensor).ToArray(),
        ["landmarks"] = Table(spec.Landmarks.Select(landmark => ($"{landmark.Number}", (object)Landmark(spec, landmark)))),
        ["network"] = Network(spec),
        ["design"] = new JsonTable { ["sample_time"] = spec.SampleTime, ["method"] = MethodChoice.Kalman },
        ["runtime"] = new JsonTable
        {
            ["history"] = Seconds(spec.HistorySteps, spec),
            ["gate_sigma"] = spec.GateSigma ?? double.PositiveInfinity,
            ["max_std"] = spec.MaxStd,
        },
        ["controller"] = SpecWriter.Controller(spec.Controller),
    };

    private static JsonTable Agent(KalmanSpec spec)
    {
        var dynamics = spec.Dynamics;
        Matrix? Slopes(VariableKind kind, int count) =>
            dynamics.IsFromMatrices && count > 0 ? LinearModel.Slopes(dynamics.Formulas, kind, count, default) : null;
        return new JsonTable
        {
            ["states"] = spec.States,
            ["units"] = spec.Units,
            ["inputs"] = spec.Inputs,
            ["dynamics"] = dynamics.IsFromMatrices ? null : dynamics.Texts,
            ["A"] = Slopes(VariableKind.State, spec.States.Count),
            ["B"] = Slopes(VariableKind.Input, spec.Inputs.Count),
            ["C"] = spec.Outputs?.C,
            ["D"] = spec.Outputs?.D,
            ["outputs"] = spec.Outputs?.Names,
            ["discrete"] = dynamics.IsDiscrete,
            ["process_noise"] = dynamics.ProcessNoise,
            ["input_std"] = dynamics.InputStd,
            ["angles"] = spec.States.Where((_, state) => dynamics.IsAngle[state]),
            ["x0"] = spec.X0?.Rows,
            ["x0_std"] = spec.X0Std?.Rows,
        };
    }

    private static object Parameter(PerAgent parameters, int column) =>
        parameters.Varies(column) ? parameters.Rows.Select(row => row[column]) : parameters.Rows[0][column];

    private static IEnumerable<double>? Deviations(KalmanSpec spec, string name)
    {
        var sensor = spec.Sensors.FirstOrDefault(candidate => candidate.IsFromMatrices && candidate.Name == name);
        return sensor is null ? null : spec.Outputs!.Names.Select((_, row) =>
            sensor.Outputs.FirstOrDefault(output => output.RowOfC == row)?.Std ?? double.PositiveInfinity);
    }

    private static JsonTable Sensor(SensorSpec sensor) => new()
    {
        ["name"] = sensor.Name,
        ["measures"] = sensor.Outputs.Select(output => output.Text),
        ["outputs"] = sensor.Outputs.Select(output => output.Name),
        ["units"] = sensor.Outputs.Any(output => output.Unit.Length > 0) ? sensor.Outputs.Select(output => output.Unit) : null,
        ["angles"] = sensor.Outputs.Where(output => output.IsAngle).Select(output => output.Name),
        ["std"] = sensor.Outputs.Select(output => output.Std),
        ["rate"] = sensor.Rate,
        ["latency"] = sensor.Latency,
        ["agents"] = sensor.Agents?.Order(),
        ["sees"] = sensor.IsRelative ? Sees(sensor) : null,
    };

    private static IEnumerable<object> Sees(SensorSpec sensor)
    {
        IEnumerable<object> agents = sensor.Sees == Sight.Pairs
            ? sensor.Pairs!.SelectMany(seen => seen.Select(other => (int[])[seen.Key, other]))
            : [Entry.NameOf(sensor.Sees)];
        return sensor.Landmarks.Count > 0 ? agents.Append("landmarks") : agents;
    }

    private static JsonTable Landmark(KalmanSpec spec, Landmark landmark) =>
        Table(spec.SurveyOf(landmark).Select(value => (value.Name, (object)value.Value)))!;

    private static JsonTable Network(KalmanSpec spec)
    {
        var network = spec.IsOpen
            ? new JsonTable { ["agents"] = spec.Graph.Agents, ["topology"] = "open", ["capacity"] = spec.Capacity }
            : new JsonTable(SpecWriter.Links(spec.Graph)) { ["reach"] = (object?)spec.Reach ?? "all" };
        network["message_period"] = Seconds(spec.MessagePeriodSteps, spec);
        network["delay_steps"] = spec.DelaySteps;
        if (spec.Sensors.FirstOrDefault(sensor => sensor.IsFromMatrices && sensor.IsRelative) is { } relative)
        {
            network["relative_sensing"] = relative.Sees != Sight.None;
        }

        return network;
    }

    /// <summary>Null where there is nothing in it.</summary>
    private static JsonTable? Table(IEnumerable<(string Key, object Value)> pairs)
    {
        var table = new JsonTable(pairs.Select(pair => KeyValuePair.Create(pair.Key, (object?)pair.Value)));
        return table.Count > 0 ? table : null;
    }

    /// <summary>Without the product's rounding error, which would show 3 × 0.1 as 0.30000000000000004.</summary>
    private static double Seconds(int steps, KalmanSpec spec) =>
        double.Parse((steps * spec.SampleTime).ToString("G13", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
