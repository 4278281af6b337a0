using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Kalman.Reading;

/// <summary>Reads a spec's [[sensor]] tables.</summary>
internal sealed class SensorReader(FormulaReader formulas, LandmarkReader landmarks, NetworkSettings network, double sampleTime)
{
    private enum Target
    {
        Links,
        Ahead,
        Behind,
        Neighbours,
        Neighbors,
        All,
        Landmarks,
        None,
    }

    /// <summary>The given sensors, followed by those of the tables.</summary>
    public IReadOnlyList<SensorSpec> Read(Section root, IEnumerable<SensorSpec> fromMatrices)
    {
        List<SensorSpec> sensors = [.. fromMatrices];
        root["sensor"]?.CountUpTo(Limits.Sensors - sensors.Count, "sensors");
        foreach (var table in root["sensor"]?.AsList().Select(entry => entry.AsSection()) ?? [])
        {
            var sensor = Read(table);
            if (sensors.Any(earlier => NearNames.Fold(earlier.Name) == NearNames.Fold(sensor.Name)))
            {
                throw table.Required("name").Error($"\"{sensor.Name}\" is taken by another sensor");
            }

            sensors.Add(sensor);
        }

        return sensors.Count > 0
            ? sensors
            : throw root.Error("there is no sensor: add a [[sensor]] table, or give agent.C and weights.sensor_std");
    }

    private SensorSpec Read(Section table)
    {
        var name = AgentReader.Name(table.Required("name"));
        if (NearNames.Fold(name) == NearNames.Fold(SensorSpec.InputName))
        {
            throw table.Required("name").Error($"cannot be \"{name}\": samples carry the agent's inputs under that name");
        }

        var sensor = new SensorSpec
        {
            Name = name,
            Outputs = Outputs(table, name),
            Rate = table["rate"] is { } rate ? Rate(rate) : 1 / sampleTime,
            Latency = table["latency"] is { } latency ? Latency(latency) : 0,
            Agents = table["agents"]?.AsAgents(network.Graph.Agents),
        };
        if (!sensor.IsRelative)
        {
            return table["sees"] is { } unused
                ? throw unused.Error("is for a sensor of other agents or landmarks, but no formula here uses `other`")
                : sensor;
        }

        return table["sees"] is { } sees
            ? WithTargets(sensor, sees)
            : sensor with { Sees = Sight.Links, Landmarks = landmarks.SeenBy(sensor) };
    }

    private SensorOutput[] Outputs(Section table, string sensor)
    {
        var entry = table.Required("measures");
        var count = entry.CountUpTo(Limits.States, "formulas");
        if (count == 0)
        {
            throw entry.Error("is empty");
        }

        var measures = entry.AsList();
        var parsed = measures.Select(formulas.OfSensor).ToArray();
        var blind = Array.FindIndex(parsed, formula => !formula.Variables().Any(variable => variable.IsState));
        if (blind >= 0)
        {
            throw measures[blind].Error($"{measures[blind].Describe()} depends on no state, so it tells the filter nothing");
        }

        string[] texts = [.. measures.Select(FormulaReader.TextOf)];
        var names = table["outputs"] is { } given ? AgentReader.Names(given, count, "", "formula") : DefaultNames(sensor, texts);
        var std = table.Required("std").AsDeviations(count, "formula", mayBeZero: false);
        var isAngle = table["angles"].AsSubsetOf(names, "name in this sensor's outputs");
        var units = AgentReader.Units(table["units"], count, "formula");
        return [.. parsed.Select((formula, i) => new SensorOutput(names[i], formula, texts[i], std[i], isAngle[i])
        {
            Unit = units?[i] ?? "",
        })];
    }

    /// <summary>A formula that is one name goes by that name; any other by the sensor's name and its number.</summary>
    private static string[] DefaultNames(string sensor, string[] texts)
    {
        var stem = sensor[..Math.Min(sensor.Length, Limits.NameLength - 2)];
        string Numbered(int index) => texts.Length == 1 ? sensor : $"{stem}{index + 1}";
        string[] names = [.. texts.Select((text, index) => FormulaParser.IsName(text.Trim()) ? text.Trim() : Numbered(index))];
        var areUsable = names.Distinct().Count() == names.Length && names.All(name => name.Length <= Limits.NameLength);
        return areUsable ? names : [.. texts.Select((_, index) => Numbered(index))];
    }

    private double Rate(Entry entry)
    {
        var rate = entry.AsPositive();
        var perStep = rate * sampleTime;
        return perStep switch
        {
            > Limits.SamplesPerStep * (1 + 1e-9) => throw entry.Error(FormattableString.Invariant(
                $"is {perStep:G4} samples a step, beyond the limit of {Limits.SamplesPerStep}; shorten design.sample_time")),
            < 1e-7 => throw entry.Error("is less than a sample in ten million steps; it is in Hz"),
            _ => rate,
        };
    }

    private double Latency(Entry entry)
    {
        var latency = entry.AsNumber(0, double.PositiveInfinity);
        return latency / sampleTime < Limits.HistorySteps
            ? latency
            : throw entry.Error(FormattableString.Invariant(
                $"of {latency} s is {latency / sampleTime:G4} steps, beyond the history's limit of {Limits.HistorySteps} steps"));
    }

    private SensorSpec WithTargets(SensorSpec sensor, Entry sees)
    {
        var pairs = new List<(int Agent, int Other)>();
        var sights = new HashSet<Sight>();
        foreach (var item in sees.AsList())
        {
            if (item.IsList)
            {
                pairs.Add(Pair(sensor, item));
                sights.Add(Sight.Pairs);
            }
            else if (!item.IsText)
            {
                throw item.Error(
                    "takes a word such as \"ahead\", or pairs of an agent and the one that it sees: [[2, 1], [3, 2]]");
            }
            else if (item.AsChoice<Target>() is var target && target == Target.Landmarks)
            {
                sensor = sensor with { Landmarks = landmarks.RequireSeenBy(sensor, item) };
            }
            else
            {
                sights.Add(SightOf(target));
            }
        }

        if (sights.SetEquals([Sight.Ahead, Sight.Behind]))
        {
            sights = [Sight.Neighbours];
        }

        return sights.Count > 1
            ? throw sees.Error("takes one choice of agents, and \"landmarks\" beside it")
            : sensor with
            {
                Sees = sights.SingleOrDefault(Sight.None),
                Pairs = pairs.Count > 0 ? pairs.Distinct().Order().ToLookup(pair => pair.Agent, pair => pair.Other) : null,
            };
    }

    private static Sight SightOf(Target target) => target switch
    {
        Target.Links => Sight.Links,
        Target.Ahead => Sight.Ahead,
        Target.Behind => Sight.Behind,
        Target.None => Sight.None,
        _ => Sight.Neighbours,
    };

    private (int Agent, int Other) Pair(SensorSpec sensor, Entry item)
    {
        if (network.Capacity is not null)
        {
            throw item.Error("cannot list pairs in an open fleet, whose agents change; write \"ahead\" or \"neighbours\"");
        }

        var (agent, other) = GraphReader.Edge(item, network.Graph.Agents);
        return sensor.IsOn(agent)
            ? (agent, other)
            : throw item.Error($"has [{agent}, {other}], but agent {agent} lacks this sensor");
    }
}
