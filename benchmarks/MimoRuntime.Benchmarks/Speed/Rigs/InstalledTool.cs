namespace MimoRuntime.Benchmarks.Speed;

/// <summary><c>mimo</c> as users get it, packed and installed as a tool, beside an empty .NET program.</summary>
internal sealed class InstalledTool : IDisposable
{
    private readonly ScratchFolder folder = new();

    /// <summary>It installs nothing if the variable <c>MIMO</c> names a program.</summary>
    public InstalledTool()
    {
        Mimo = Environment.GetEnvironmentVariable("MIMO") ?? Install();
        Empty = BuildEmptyProgram();
    }

    public string Mimo { get; }

    public string Empty { get; }

    public void Dispose() => folder.Dispose();

    /// <summary>It leaves no node of MSBuild running, since that would keep the output open.</summary>
    private static void Build(params string[] arguments) => Child.Run(
        "dotnet", [.. arguments, "-nodeReuse:false", "-p:RunAnalyzers=false", "-p:EnforceCodeStyleInBuild=false"]);

    private string Install()
    {
        Build("pack", Repository.PathOf("src/MimoRuntime.Cli"), "--output", folder.PathOf("packages"));
        Child.Run("dotnet", "tool", "install", "mimo", "--tool-path", folder.PathOf("tool"), "--source", folder.PathOf("packages"));
        return folder.PathOf("tool/mimo");
    }

    private string BuildEmptyProgram()
    {
        folder.Write("Program.cs", "return 0;");
        var project = folder.Write("empty.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net{Environment.Version.ToString(2)}</TargetFramework>
                <InvariantGlobalization>true</InvariantGlobalization>
              </PropertyGroup>
            </Project>
            """);
        Build("build", project, "--configuration", "Release", "--output", folder.PathOf("empty"));
        return folder.PathOf("empty/empty");
    }
}
