namespace MimoRuntime.Models;

/// <summary>The input was sound but the job could not be done, as when no stable design exists; <c>mimo</c> exits with 1.</summary>
/// <param name="message">The cause, and what to try instead.</param>
/// <param name="cause">The error behind it, if any.</param>
public sealed class JobFailedException(string message, Exception? cause = null) : Exception(message, cause);
