using System.Reflection;
using PublicApiGenerator;

namespace MimoRuntime.Cli.Tests;

public class PublicApiTests
{
    [Theory]
    [InlineData("MimoRuntime.Models")]
    [InlineData("MimoRuntime.Blocks")]
    [InlineData("MimoRuntime.Design")]
    [InlineData("MimoRuntime.Modbus")]
    public void A_librarys_public_api_is_as_recorded(string library)
    {
        var api = Assembly.Load(library).GeneratePublicApi(new ApiGeneratorOptions { IncludeAssemblyAttributes = false });
        var current = api.ReplaceLineEndings("\n").TrimEnd() + "\n";
        var recorded = Repository.PathOf($"tests/MimoRuntime.Cli.Tests/Compatibility/PublicApi/{library}.txt");
        var received = Path.Combine(AppContext.BaseDirectory, $"{library}.txt");
        File.WriteAllText(received, current);

        Assert.True(
            File.Exists(recorded) && File.ReadAllText(recorded).ReplaceLineEndings("\n") == current,
            $"The public API has changed. If it only adds, and the addition is meant to stay for good: cp {received} {recorded}");
    }
}
