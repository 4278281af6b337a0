using System.Runtime.CompilerServices;
using EmbeddedObserver.Designer;

// Compiled programs look for this type in the designer's assembly.
[assembly: TypeForwardedTo(typeof(InputException))]
