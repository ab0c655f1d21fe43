using MimoRuntime.Configuration;
using MimoRuntime.Models;
using MimoRuntime.Station.Access;

namespace MimoRuntime.Station;

/// <summary>Links that log a browser in once, within a day. They can be made whether or not the station runs.</summary>
internal static class OneTimeLink
{
    /// <summary>The name of the engineer whom the first start's link creates.</summary>
    public const string FirstUser = "admin";

    /// <summary>A link for the engineer <c>demo</c>.</summary>
    public static Uri ForDemo(RuntimeSettings settings)
    {
        const string Name = "demo";
        using var users = new UserStore(settings.DataFolder, TimeProvider.System);
        if (users.Find(Name) is null)
        {
            users.Add(Name, Role.Engineer, password: null);
        }

        return For(settings, users, Name);
    }

    public static Uri For(RuntimeSettings settings, UserStore users, string name) =>
        To(settings, users.IssueLink(users.Get(name).Name, creates: false));

    /// <summary>The way in while no engineer has a password; null once one has.</summary>
    public static Uri? ForFirstStart(RuntimeSettings settings, UserStore users) =>
        users.HasEngineer() ? null : To(settings, users.IssueLink(FirstUser, creates: true));

    private static Uri To(RuntimeSettings settings, string secret) => settings.Web is { } web
        ? new Uri(WebListener.AddressOf(web), $"login?link={secret}")
        : throw new BadInputException($"{settings.FilePath} has no \"web\" address, so there is no page to log in to.");
}
