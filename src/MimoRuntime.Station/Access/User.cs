namespace MimoRuntime.Station.Access;

/// <param name="Name">Unique, whatever its case.</param>
/// <param name="Role">What the user, and the user's tokens, may do.</param>
/// <param name="HasPassword">False for a script's account, and for one that has only come in by a link.</param>
/// <param name="Tokens">How many tokens are valid.</param>
/// <param name="Stamp">Changes with the password, which ends the logins made before.</param>
internal sealed record User(string Name, Role Role, bool HasPassword, int Tokens, string Stamp);
