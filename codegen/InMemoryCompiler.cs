using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;
using EmbeddedObserver.Runtime.Observers;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace EmbeddedObserver.Codegen;

/// <summary>Compiles generated C# with Roslyn. The assembly is unloaded once nothing refers to it.</summary>
internal static class InMemoryCompiler
{
    /// <summary>Has the constructs that generated code is made of.</summary>
    private const string Sample = """
        using System;
        using System.Runtime.CompilerServices;
        using EmbeddedObserver.Runtime.Observers;

        namespace Sample;

        public sealed class Filter(int count)
        {
            private const double LARGEST = 1e300;
            private readonly Pair<double>[] pairs = new Pair<double>[count];

            public ObserverShape Shape => new(States: 1, Outputs: 1, Inputs: 0, Neighbours: this.pairs.Length, DelaySteps: 0);

            public void Step(ReadOnlySpan<double> y, Span<double> x)
            {
                for (int i = 0; i < this.pairs.Length; i++)
                {
                    ref var pair = ref this.pairs[i];
                    var part = y.Slice(2 * i, 2);
                    if (part[0] * part[0] <= LARGEST && i != 1)
                    {
                        pair[0] += i > 0 ? Half(part[0]) : double.NaN;
                    }

                    x[i] = pair[1] - pair[0];
                }
            }

            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            private static double Half(double value) => 0.5 * value;

            [InlineArray(2)]
            private struct Pair<T>
            {
                private T first;
            }
        }
        """;

    private static readonly MetadataReference[] References =
    [
        Mapped(typeof(object).Assembly.Location),
        Mapped(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "System.Runtime.dll")),
        Mapped(typeof(IObserver).Assembly.Location),
    ];

    /// <summary>Loads the compiler, which takes many times as long as a compilation, by having it compile a sample.</summary>
    public static void WarmUp() => Emit([Sample]).Dispose();

    public static Assembly Compile(params string[] sources)
    {
        using var image = Emit(sources);
        return new AssemblyLoadContext("Generated", isCollectible: true).LoadFromStream(image);
    }

    /// <summary>MetadataReference.CreateFromFile would first copy the whole file, of which little is needed.</summary>
    private static PortableExecutableReference Mapped(string path) => AssemblyMetadata.CreateFromFile(path).GetReference();

    private static MemoryStream Emit(string[] sources)
    {
        var options = new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release,
            generalDiagnosticOption: ReportDiagnostic.Error, concurrentBuild: false);
        var compilation = CSharpCompilation.Create(
            "Generated", sources.Select(source => CSharpSyntaxTree.ParseText(source)), References, options);
        var image = new MemoryStream();
        var result = compilation.Emit(image);
        if (!result.Success)
        {
            var errors = result.Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
            throw new InvalidOperationException($"The generated code does not compile:\n{string.Join('\n', errors)}");
        }

        image.Position = 0;
        return image;
    }
}
