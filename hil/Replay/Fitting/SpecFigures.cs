using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files;
using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Hil.Replay.Maps;

namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>The figures of a spec's text that can be fitted, and that text with other values for them.</summary>
internal sealed class SpecFigures
{
    private const int MostFigures = 64;

    /// <summary>Latencies are sought up to two seconds, but within these numbers of steps.</summary>
    private const double LongestLatency = 2;
    private const int LeastLatencySteps = 5;
    private const int MostLatencySteps = 200;

    private readonly string text;
    private readonly Section root;
    private readonly KalmanSpec spec;
    private readonly List<Figure> figures = [];
    private readonly List<SpecKey> keys = [];

    /// <param name="text">The spec as its user wrote it.</param>
    /// <param name="spec">The filter that stands for it.</param>
    /// <param name="parameters">The names of the parameters to fit.</param>
    /// <param name="lateSensors">The sensors whose latency is fitted.</param>
    public SpecFigures(string text, KalmanSpec spec, IEnumerable<string> parameters, IEnumerable<int> lateSensors)
    {
        this.text = text;
        this.spec = spec;
        root = Section.Parse(text, spec.Source);
        AddModelNoise();
        AddSensorNoise();
        foreach (var index in parameters.Select(ParameterIndex).Distinct())
        {
            AddParameter(spec.ParameterNames[index]);
        }

        foreach (var sensor in lateSensors)
        {
            AddLatency(sensor);
        }

        if (figures.Count > MostFigures)
        {
            throw new InputException($"{spec.Source}: has {figures.Count} figures to fit, beyond the limit of {MostFigures}");
        }
    }

    public IReadOnlyList<Figure> All => figures;

    public double[] Start => [.. figures.Select(figure => figure.Start)];

    /// <summary>The figures of this name, or whose names go on from it after a dot.</summary>
    public IEnumerable<int> Named(string typed)
    {
        var wanted = NearNames.Fold(typed) + ".";
        var found = figures.Index()
            .Where(figure => (NearNames.Fold(figure.Item.Name) + ".").StartsWith(wanted, StringComparison.Ordinal)).ToList();
        return found.Count > 0
            ? found.Select(figure => figure.Index)
            : throw new InputException(
                $"--keep '{typed}' is no figure of this fit; {Names.Advice(typed, figures.ConvertAll(figure => figure.Name))}");
    }

    /// <param name="values">One for each figure.</param>
    /// <param name="isRounded">Whether noise figures get three digits, or all.</param>
    public string TextWith(double[] values, bool isRounded) =>
        keys.Aggregate(text, (soFar, key) => key.Write(soFar, spec.Source, figures, values, isRounded));

    /// <summary>The values of the figures in a text that <see cref="TextWith"/> has made.</summary>
    public double[] ValuesIn(string written)
    {
        var values = new double[figures.Count];
        var changed = Section.Parse(written, spec.Source);

        // Backwards, so that a key which only follows another's figures has no say.
        foreach (var key in Enumerable.Reverse(keys))
        {
            var now = SpecKey.Of(changed, key.Table, key.Key, key.Size, key.Power, byDefault: key.Numbers[0]);
            foreach (var (index, figure) in key.Figures.Index().Where(entry => entry.Item != SpecKey.NoFigure))
            {
                values[figure] = now.Deviation(index);
            }
        }

        return values;
    }

    private static string Suffix(IReadOnlyList<string> names, int index) => names.Count == 1 ? "" : $".{names[index]}";

    private int Add(Figure figure)
    {
        figures.Add(figure);
        return figures.Count - 1;
    }

    /// <summary>A figure for each entry of a key but those that say "none", which is a statement about the model.</summary>
    private void AddNoise(SpecKey key, string name, IReadOnlyList<string> names, Func<int, (int, int)?>? outputOf = null) =>
        keys.Add(key with
        {
            Figures = [.. names.Select((_, index) => key.Deviation(index) is > 0 and < double.PositiveInfinity and var std
                ? Add(new NoiseFigure(name + Suffix(names, index), std) { Power = key.Power, Output = outputOf?.Invoke(index) })
                : SpecKey.NoFigure)],
        });

    private void AddModelNoise()
    {
        (string Key, IReadOnlyList<string> Names, int Power)[] listed =
            [("process_std", spec.States, 1), ("process_noise", spec.States, 2), ("input_std", spec.Inputs, 1)];
        var agent = root.Table("agent");
        foreach (var (key, names, power) in listed.Where(entry => agent[entry.Key] is not null && entry.Names.Count > 0))
        {
            AddNoise(SpecKey.Of(root, new TablePath("agent"), key, names.Count, power), key, names);
        }

        if (root.Table("agent")["Bd"]?.AsColumns(spec.States.Count).ColumnCount is { } columns)
        {
            var key = SpecKey.Of(root, new TablePath("weights"), "R", columns, power: -2, byDefault: 1);
            AddNoise(key, "R", [.. Enumerable.Range(1, columns).Select(column => $"{column}")]);
        }
    }

    private void AddSensorNoise()
    {
        if (MatrixKey("sensor_std", "Q1") is { } own)
        {
            AddNoise(own, own.Key, spec.Outputs!.Names, row => OutputOfRow(SensorSpec.OwnOutputName, row));
        }

        if (MatrixKey("relative_std", "Q2") is { } relative)
        {
            if (spec.Sensors.Any(sensor => sensor is { IsFromMatrices: true, IsRelative: true }))
            {
                AddNoise(relative, relative.Key, spec.Outputs!.Names, row => OutputOfRow(SensorSpec.RelativeOutputName, row));
            }
            else
            {
                // It describes noise that neighbours share, whose part of the whole stays as it is.
                keys.Add(relative with { Figures = keys[^1].Figures });
            }
        }

        foreach (var (index, sensor) in spec.Sensors.Index().Where(sensor => !sensor.Item.IsFromMatrices))
        {
            var key = SpecKey.Of(root, TableOf(index), "std", sensor.Outputs.Count, power: 1);
            AddNoise(key, $"{sensor.Name}.std", [.. sensor.Outputs.Select(output => output.Name)], output => (index, output));
        }
    }

    private SpecKey? MatrixKey(string deviations, string weight)
    {
        var weights = root.Table("weights");
        var (key, power) = weights[deviations] is not null ? (deviations, 1) : (weight, -2);
        return weights[key] is null ? null : SpecKey.Of(root, new TablePath("weights"), key, spec.Outputs!.Names.Count, power);
    }

    private (int, int)? OutputOfRow(string sensorName, int row) => (
        from sensor in spec.Sensors.Index()
        where sensor.Item.IsFromMatrices && sensor.Item.Name == sensorName
        from output in sensor.Item.Outputs.Index()
        where output.Item.RowOfC == row
        select ((int, int)?)(sensor.Index, output.Index)).FirstOrDefault();

    private TablePath TableOf(int sensor) => new("sensor", sensor - spec.Sensors.Count(other => other.IsFromMatrices));

    private int ParameterIndex(string typed) => Names.Find(spec.ParameterNames, typed) is >= 0 and var index
        ? index
        : throw new InputException($"--parameter '{typed}' is none of {spec.Source}; {Names.Advice(typed, spec.ParameterNames)}");

    private void AddParameter(string name)
    {
        var count = root.Table("parameters").Required(name).AsMatrix(Limits.Agents, Limits.Agents).Enumerate().Count();
        var key = SpecKey.Of(root, new TablePath("parameters"), name, count, power: 1);
        string[] agents = [.. Enumerable.Range(1, count).Select(agent => $"{agent}")];
        keys.Add(key with
        {
            Figures = [.. key.Numbers.Select((value, index) => Add(new ParameterFigure(name + Suffix(agents, index), value)))],
        });
    }

    private void AddLatency(int index)
    {
        var (sensor, h) = (spec.Sensors[index], spec.SampleTime);
        var longest = Math.Max(Math.Clamp(LongestLatency, LeastLatencySteps * h, MostLatencySteps * h), 1.5 * sensor.Latency);
        var figure = Add(new LatencyFigure($"{sensor.Name}.latency", sensor.Latency, index, h, longest));
        keys.Add(SpecKey.Of(root, TableOf(index), "latency", 1, power: 1, byDefault: 0) with { Figures = [figure] });
    }
}
