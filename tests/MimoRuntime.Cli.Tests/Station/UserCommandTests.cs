using MimoRuntime.Station;
using MimoRuntime.Station.Access;

namespace MimoRuntime.Cli.Tests;

public sealed class UserCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly string config;

    public UserCommandTests()
    {
        Examples.Extract(folder.Root);
        config = folder.PathOf("wood-berry.yaml");
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_script_manages_users_with_no_runtime_and_each_change_is_in_the_audit_trail()
    {
        using var users = new UserStore(folder.PathOf("data"), TimeProvider.System);
        var piped = new Terminal(TextWriter.Null, TextWriter.Null, new StringReader("correct horse\r\n"));
        Assert.Equal(0, await CommandLine.RunAsync(["user", "add", config, "shift", "--role", "operator"], piped));
        Assert.Equal(Role.Operator, users.CheckPassword("shift", "correct horse").Role);

        var token = Mimo.Run("user", "token", config, "shift").Out.Trim();
        Mimo.Run("user", "role", config, "shift", "engineer");
        Assert.Equal(Role.Engineer, users.CheckToken(token).Role);
        Assert.Equal(1, Mimo.Run("user", "list", config, "--json").Json.GetProperty("users")[0].GetProperty("tokens").GetInt32());
        Assert.StartsWith("http://127.0.0.1:8080/login?link=", Mimo.Run("user", "link", config, "shift").Out);

        Mimo.Run("user", "revoke", config, "shift");
        Assert.Null(users.CheckToken(token));
        Mimo.Run("user", "remove", config, "shift");
        Assert.Empty(users.All());
        Assert.Equal(6, Mimo.Run("export", config, "--events").Out.Split('\n')
            .Count(line => line.EndsWith("(command line)", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("standard input", "add", "shift", "--role", "viewer")]
    [InlineData("viewer, operator or engineer", "add", "shift", "--role", "2")]
    [InlineData("no user \"bert\"", "token", "bert")]
    public void A_mistake_is_one_message_and_status_2(string says, string verb, params string[] rest)
    {
        var result = Mimo.Run(["user", verb, config, .. rest]);

        Assert.Equal(2, result.Status);
        Assert.Contains(says, result.Error);
    }
}
