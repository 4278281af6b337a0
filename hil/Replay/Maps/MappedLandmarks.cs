using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay.Maps;

/// <summary>Reads a log map's [landmarks] table: a survey that belongs to the log, and takes the place of the spec's.</summary>
internal static class MappedLandmarks
{
    public static readonly string[] Keys = ["file", "sheet", "number", "columns"];

    public static KalmanSpec AddTo(KalmanSpec spec, Section table, string path)
    {
        var columns = table.Required("columns").AsSection();
        string[] names = [.. spec.States, .. spec.ParameterNames];
        List<int> places = [.. columns.Keys.Select(name => Names.Find(names, name) is >= 0 and var place
            ? place
            : throw columns.Required(name).Error($"is no state or parameter of the spec; {Names.Advice(name, names)}"))];

        // A spec with landmarks of its own has said which sensors see them.
        bool CanSee(SensorSpec sensor) => sensor.IsRelative && (spec.Landmarks.Count == 0 || sensor.Landmarks.Count > 0)
            && sensor.VariablesOfOther.All(variable =>
                places.Contains(variable.Kind == VariableKind.OtherState ? variable.Index : spec.States.Count + variable.Index));

        if (!spec.Sensors.Any(CanSee))
        {
            throw table.Required("columns").Error("must give all that a sensor's formulas ask of `other`, and does so for none");
        }

        var landmarks = Read(spec, table, path, places);
        int[] numbers = [.. landmarks.Select(landmark => landmark.Number)];
        return spec with
        {
            Landmarks = landmarks,
            Sensors = [.. spec.Sensors.Select(sensor => sensor with { Landmarks = CanSee(sensor) ? numbers : [] })],
        };
    }

    private static List<Landmark> Read(KalmanSpec spec, Section table, string path, List<int> places)
    {
        var columns = table.Table("columns");
        var names = columns.Keys.Select(columns.Required).Append(table.Required("number")).Select(FileSettings.ColumnOf);
        using var file = LogTable.Open(path, [.. names.Select(name => new LogColumn(name))], FileSettings.WithoutTimes(table));
        var landmarks = new SortedDictionary<int, Landmark>();
        foreach (var row in file.Rows())
        {
            var number = row.Values[^1];
            var fault = !double.IsInteger(number) || number <= spec.Graph.Agents || number > Limits.OtherNumber
                ? $"a landmark needs a number above the agents', from {spec.Graph.Agents + 1} to {Limits.OtherNumber}"
                : !row.Values.All(double.IsFinite) ? $"landmark {number} lacks a value"
                : landmarks.ContainsKey((int)number) ? $"landmark {number} is given twice"
                : landmarks.Count == Limits.Landmarks ? $"there are more landmarks than the limit of {Limits.Landmarks}"
                : null;
            if (fault is not null)
            {
                throw InputException.At(file.Path, row.Line, fault);
            }

            var values = new double[spec.States.Count + spec.ParameterNames.Count];
            foreach (var (column, place) in places.Index())
            {
                values[place] = row.Values[column];
            }

            landmarks[(int)number] = new Landmark((int)number, values[..spec.States.Count], values[spec.States.Count..]);
        }

        return [.. landmarks.Values];
    }
}
