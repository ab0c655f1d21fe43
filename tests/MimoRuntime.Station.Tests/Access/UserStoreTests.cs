using MimoRuntime.Models;
using MimoRuntime.Station.Access;

namespace MimoRuntime.Station.Tests.Access;

public sealed class UserStoreTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly ManualClock clock = new();
    private readonly UserStore users;

    public UserStoreTests() => users = new UserStore(folder.Root, clock);

    public void Dispose()
    {
        users.Dispose();
        folder.Dispose();
    }

    [Fact]
    public void The_file_holds_no_password_token_or_link()
    {
        users.Add("shift", Role.Operator, "correct horse");
        string[] secrets = ["correct horse", users.IssueToken("shift"), users.IssueLink("shift", creates: false)];

        var stored = File.ReadAllText(folder.PathOf("users.db"));
        Assert.Contains("shift", stored);
        Assert.All(secrets, secret => Assert.DoesNotContain(secret, stored));
        Assert.Equal("shift", users.CheckPassword("SHIFT", "correct horse").Name);
        Assert.Null(users.CheckPassword("shift", "Correct horse"));
    }

    [Fact]
    public void A_link_lapses_after_a_day()
    {
        var link = users.IssueLink("admin", creates: true);
        clock.Now += TimeSpan.FromHours(24);

        Assert.Null(users.RedeemLink(link));
    }

    [Fact]
    public void The_first_starts_link_lapses_once_an_engineer_has_a_password()
    {
        var link = users.IssueLink("admin", creates: true);
        users.Add("shift", Role.Engineer, "correct horse");

        Assert.Null(users.RedeemLink(link));
    }

    [Theory]
    [InlineData("", "correct horse")]
    [InlineData("shift (web)", "correct horse")]
    [InlineData("=cmd", "correct horse")]
    [InlineData("shift", "short")]
    public void A_bad_name_or_password_adds_nobody(string name, string password)
    {
        Assert.Throws<BadInputException>(() => users.Add(name, Role.Viewer, password));
        Assert.Empty(users.All());
    }
}
