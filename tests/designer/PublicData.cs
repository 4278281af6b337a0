using System.Text.Json;

namespace EmbeddedObserver.Designer.Tests;

/// <summary>One JSON file of the public collections of plants and Riccati equations.</summary>
internal sealed class PublicData(string relative)
{
    private readonly JsonElement root = JsonElement.Parse(File.ReadAllText(Require.Data(relative)));

    public static TheoryData<string> CompleibPlants =>
    [
        "AC1", "AC4", "AC5", "AC6", "AC8", "AC12", "AC17", "AGS", "BDT1", "CSE1", "DIS5", "DLR1", "HE2", "HE4", "PAS", "REA1",
        "REA3", "UWV",
    ];

    public Matrix this[string key] => Matrix.Build.DenseOfRowArrays(root.GetProperty(key).Deserialize<double[][]>());

    public bool Has(string key) => root.TryGetProperty(key, out var value) && value.ValueKind != JsonValueKind.Null;

    public double Number(string key) => root.GetProperty(key).GetDouble();
}
