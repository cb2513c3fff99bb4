// Package engine decides NetKAT symbolically, after Moeller et al., "KATch: A
// Fast Symbolic Verifier for NetKAT" (PLDI 2024).
//
// A packet has an integer in each field. A NetKAT program, or [Term], takes one
// packet and tests fields (@f=1), assigns them (@f←1), runs programs in sequence
// (⋅), side by side on copies of the packet (∪) or repeatedly (⋆), and records
// the packet as it is now (δ). Its result is a set of traces. A trace lists the
// packet at each δ, and then the output. There are infinitely many packets, so
// the engine never tries them one by one. It works on decision diagrams, which
// treat all the values that a program does not mention as a single case.
//
// # Diagrams
//
// Take a line of three switches, where sw is the switch that a packet is at and
// dst is its destination. Switch 1 forwards every packet that is not for itself,
// and switch 2 forwards those for switch 3:
//
//	route = @sw=1 ⋅ @dst≠1 ⋅ @sw←2  ∪  @sw=2 ⋅ @dst=3 ⋅ @sw←3
//
// With sw as the first field and dst as the second, the engine holds route as
// this diagram:
//
//	sw
//	+-- if 1, set to 2 --> dst
//	|                      +-- if 1, drop
//	|                      `-- else keep --> output
//	+-- if 2, set to 3 --> dst
//	|                      +-- if 3, keep --> output
//	|                      `-- else drop
//	`-- else drop
//
// Each node deals with one field completely: it branches on the field's input
// value, chooses the output value, and goes on to a later field. That is why sw
// is assigned before dst is tested, although the text has them the other way
// round. A case may have several outputs, as in multicast. [Diagram] describes
// the general form.
//
// Follow the packet sw=1, dst=3. At the root it takes the first branch, which
// sets sw to 2. The node for dst has no case for 3, so the packet takes the
// default branch and keeps its value. It comes out as sw=2, dst=3. The packet
// sw=1, dst=1 starts the same way, but is dropped at the second node.
//
// Diagrams are canonical, as BDDs are: fields come in a fixed order, a case that
// does the same as the default is left out, and equal nodes are stored once. So
// every way of writing route gives the same handle, and two diagrams are
// compared with ==. The paper calls such a diagram a symbolic packet program
// (SPP). A [Set] of packets, the paper's SP, is a diagram that assigns nothing.
//
// # Terms and δ
//
// A diagram relates an input to its outputs, and cannot say what happened in
// between. So a term with δ is held as a tree of operators, whose leaves are δ
// and diagrams. This one forwards a packet any number of times, and records each
// hop:
//
//	net = (route ⋅ δ)⋆
//
// Every term is also a state of a deterministic automaton. Its [Store.Output] is
// the diagram for what it does without meeting a δ. Each of its
// [Store.Transitions] has the diagram for what it does up to the next δ, and the
// term that remains to be run, which is called a derivative. The automaton of net
// has one state. Its output is ⊤, which passes a packet unchanged, and its one
// transition runs route and leads back to net.
//
// # Decisions
//
// A decision comes down to whether some term has a trace. To ask whether
// switch 1 can reach switch 3, call [Store.IsEmpty] on
//
//	@sw=1 ⋅ net ⋅ @sw=3
//
// The engine pushes a whole set of packets through route, round after round,
// until a packet passes the last test or a round adds nothing new:
//
//	round 0: sw=1
//	round 1: sw=2, dst≠1
//	round 2: sw=3, dst=3
//
// The last set passes @sw=3, so the term is not empty. [Store.Witness] then picks
// one input and one trace to show for it: sw=1, dst=3 goes to switch 2, and then
// to switch 3.
//
// Two terms are equivalent if their symmetric difference (⊕) is empty, and one
// is included in another if their difference (∖) is. These operators and ∩
// compare whole traces, so for them the engine searches the automaton, breadth
// first, with a set of packets at each state. The example named Route runs all
// of the above.
//
// # Stores
//
// Terms and sets are 32-bit handles into a [Store]. A store has one user at a
// time. To share work, [Store.Freeze] it and give each goroutine a [Store.Fork].
// A store frees no nodes: to get memory back, drop the store.
//
// Operations can take exponential time. Call them inside [Store.Run] to bound
// their time and memory.
//
// The engine knows no names. Fields are numbers, and diagrams branch on them in
// that order. The order can change the cost of a query, but never its answer.
package engine
