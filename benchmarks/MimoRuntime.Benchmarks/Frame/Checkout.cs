namespace MimoRuntime.Benchmarks;

/// <summary>Files of the checkout that the benchmarks were built in.</summary>
internal static class Checkout
{
    public static string PathOf(string relative) =>
        Path.GetFullPath(Path.Combine(Root(new DirectoryInfo(AppContext.BaseDirectory)), relative));

    private static string Root(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "MimoRuntime.sln")) ? folder.FullName : Root(folder.Parent!);
}
