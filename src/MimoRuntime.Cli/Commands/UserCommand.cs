using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Models;
using MimoRuntime.Station.Access;
using Spectre.Console;
using RuntimeJson = MimoRuntime.Engine.RuntimeJson;

namespace MimoRuntime.Cli;

internal sealed class UserCommand : ICommandDefinition
{
    private const string Roles = "viewer, operator or engineer.";

    private readonly Argument<string> config = Terminal.ConfigArgument();
    private readonly Argument<string> name = new("NAME") { Description = "The user." };

    public IReadOnlyList<string> Examples =>
    [
        "mimo user add plant.yaml commissioning --role engineer",
        "mimo user add plant.yaml historian --role viewer --no-password",
        "mimo user token plant.yaml historian",
    ];

    public Command Define(Terminal terminal)
    {
        var role = new Option<string>("--role") { Description = Roles, Required = true };
        var noPassword = new Option<bool>("--no-password") { Description = "For a script's account, or to send the user a link." };
        var newRole = new Argument<string>("ROLE") { Description = Roles };
        var add = Change(
            terminal, "add", "Add a user. The password is asked for, or read from standard input.", (users, user, parsed) => users.Add(
                user, UserAdministration.ParseRole(parsed.GetRequiredValue(role)),
                parsed.GetValue(noPassword) ? null : ReadPassword(terminal)));
        add.Add(role);
        add.Add(noPassword);
        var setRole = Change(terminal, "role", "Change a user's role.", (users, user, parsed) =>
            users.SetRole(user, UserAdministration.ParseRole(parsed.GetRequiredValue(newRole))));
        setRole.Add(newRole);
        return new Command("user", "Manage who may use the page and the HTTP API. Changes hold at once.")
        {
            List(terminal),
            add,
            setRole,
            Change(terminal, "password", "Set a user's password, and end the user's logins.", (users, user, _) =>
                users.SetPassword(users.Users.Get(user).Name, ReadPassword(terminal))),
            Change(terminal, "token", "Print a new token with the user's role. It is shown only once.", (users, user, _) =>
                users.IssueToken(user)),
            Change(terminal, "revoke", "Revoke all of a user's tokens.", (users, user, _) => users.RevokeTokens(user)),
            Change(terminal, "link", "Print a link that logs the user in once, within a day.", (users, user, _) => users.IssueLink(user)),
            Change(terminal, "remove", "Remove a user, with the user's logins and tokens.", (users, user, _) => users.Remove(user)),
        };
    }

    private static string ReadPassword(Terminal terminal)
    {
        if (terminal.In != Console.In || Console.IsInputRedirected)
        {
            return terminal.In.ReadLine() ?? throw new BadInputException("No password came on standard input. Pipe one in, as one line.");
        }

        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes });
        string Ask(string prompt) => console.Prompt(new TextPrompt<string>(prompt).Secret(null));
        var password = Ask("Password:");
        return password == Ask("Again:") ? password : throw new BadInputException("The two passwords differ. Nothing was changed.");
    }

    private Command List(Terminal terminal)
    {
        var json = Terminal.JsonOption();
        var command = new Command("list", "List the users.") { config, json };
        command.SetAction(parsed =>
        {
            using var administration = Open(terminal, parsed);
            var users = administration.Users.All();
            if (parsed.GetValue(json))
            {
                terminal.Json(new { users = users.Select(user => new { user.Name, user.Role, user.HasPassword, user.Tokens }) });
                return;
            }

            terminal.Table(
                ["User", "Role", "Password", "Tokens"],
                users.Select(
                    user => new[] { user.Name, RuntimeJson.Spell(user.Role), user.HasPassword ? "set" : "none", $"{user.Tokens}" }));
        });
        return command;
    }

    private Command Change(Terminal terminal, string verb, string description, Func<UserAdministration, string, ParseResult, string> change)
    {
        var command = new Command(verb, description) { config, name };
        command.SetAction(parsed =>
        {
            using var administration = Open(terminal, parsed);
            terminal.Out.WriteLine(change(administration, parsed.GetRequiredValue(name), parsed));
        });
        return command;
    }

    private UserAdministration Open(Terminal terminal, ParseResult parsed) =>
        new(RunningConfiguration.Read(parsed.GetRequiredValue(config), terminal), RunningPlant.Actor, terminal.Error);
}
