using System.Text;
using System.Text.Json;

namespace EmbeddedObserver.Runtime.Sensors;

/// <summary>Reads the top-level keys that a map names.</summary>
internal sealed class MappedJsonParser(ISampleLayout layout, SampleMap map) : JsonParser(layout.CreateSample())
{
    private readonly byte[][] keys = [.. map.Mappings.Select(mapping => Encoding.UTF8.GetBytes(mapping.From))];

    protected override bool? ReadKey(ref Utf8JsonReader json)
    {
        var key = json;
        var value = double.NaN;
        var isWanted = false;
        for (var mapping = 0; mapping < keys.Length; mapping++)
        {
            if (key.ValueTextEquals(keys[mapping]))
            {
                if (!isWanted && !(json.Read() && ReadNumber(ref json, ref value)))
                {
                    return false;
                }

                map.Apply(mapping, value, Current);
                isWanted = true;
            }
        }

        return isWanted ? true : null;
    }
}
