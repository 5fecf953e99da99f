!> Eaves' triangulation, with Jansen and Louter's replacement step: the paper's section 3-1.
!>
!> A simplex is a pattern tau = (s, gamma) between two levels, laid over a simplex sigma = (r, beta) of the
!> grid whose points sum to 2**level. Step j moves one unit from coordinate j to j+1; step n drops a unit.
module olmed_triangulation
   use olmed_kinds, only: i8
   implicit none (type, external)
   private
   public :: simplex_t, allocate_simplex, first_simplex, get_vertex, replace_vertex

   type :: simplex_t
      integer :: n = 0
      integer :: level = 0
      integer(i8), allocatable :: corner(:)     !! r, the first vertex of sigma
      integer, allocatable :: grid_steps(:)     !! beta, the n-1 steps to its other vertices
      !> s, the first vertex of tau, is the sum of these two unit vectors, with pair(1) <= pair(2).
      integer :: pair(2) = 0
      integer, allocatable :: pattern_steps(:)  !! gamma, the n steps to its other vertices
      integer, allocatable :: scratch(:)
   end type simplex_t

contains

   pure subroutine allocate_simplex(simplex, n, stat)
      type(simplex_t), intent(out) :: simplex
      integer, intent(in) :: n
      integer, intent(out) :: stat

      simplex%n = n
      allocate (simplex%corner(n), simplex%grid_steps(n - 1), simplex%pattern_steps(n), simplex%scratch(n), &
                stat=stat)
   end subroutine allocate_simplex

   !> The simplex with the vertices e(1)+e(n), e(1), ..., e(n).
   pure subroutine first_simplex(simplex)
      type(simplex_t), intent(inout) :: simplex
      integer :: j

      simplex%level = 0
      simplex%corner(:) = 0
      simplex%corner(1) = 1
      do j = 1, simplex%n - 1
         simplex%grid_steps(j) = j
      end do
      call first_pattern(simplex)
   end subroutine first_simplex

   pure subroutine first_pattern(simplex)
      type(simplex_t), intent(inout) :: simplex
      integer :: j

      simplex%pair = [1, simplex%n]
      simplex%pattern_steps(1) = simplex%n
      do j = 2, simplex%n
         simplex%pattern_steps(j) = j - 1
      end do
   end subroutine first_pattern

   !> The two vertices of sigma whose sum is the vertex at `position`. One that has dropped out is n+1.
   pure function pair_at(simplex, position) result(pair)
      type(simplex_t), intent(in) :: simplex
      integer, intent(in) :: position
      integer :: pair(2)
      integer :: i, low, high, step

      low = simplex%pair(1)
      high = simplex%pair(2)
      do i = 1, position - 1
         step = simplex%pattern_steps(i)
         low = low + merge(1, 0, step == low .and. step /= high)
         high = high + merge(1, 0, step == high)
      end do
      pair = [low, high]
   end function pair_at

   !> The grid vertex at `position`, from 1 to n+1, in O(n) operations.
   pure subroutine get_vertex(simplex, position, vertex)
      type(simplex_t), intent(in) :: simplex
      integer, intent(in) :: position
      integer(i8), intent(out) :: vertex(simplex%n)
      integer :: pair(2), i, j, units
      logical :: both

      pair = pair_at(simplex, position)
      both = pair(2) <= simplex%n
      vertex = merge(2, 1, both)*simplex%corner
      do i = 1, simplex%n - 1
         units = merge(1, 0, i < pair(1)) + merge(1, 0, both .and. i < pair(2))
         j = simplex%grid_steps(i)
         vertex(j) = vertex(j) - units
         vertex(j + 1) = vertex(j + 1) + units
      end do
   end subroutine get_vertex

   !> Moves to the neighbour across the facet opposite one vertex. The others keep their order.
   pure subroutine replace_vertex(simplex, dropped, entered)
      type(simplex_t), intent(inout) :: simplex
      integer, intent(in) :: dropped   !! the position of the vertex that leaves; the paper's JMOUT
      integer, intent(out) :: entered  !! the position of the new one; the paper's JIN
      integer :: n, step, pair(2)

      n = simplex%n
      if (dropped == 1) then
         step = simplex%pattern_steps(1)
         entered = n + 1
         if (step == n) then
            call go_coarser(simplex)
         else if (step == 1 .and. simplex%pair(2) > 1) then
            call replace_first_grid_vertex(simplex, entered)
         else
            simplex%pair = pair_at(simplex, 2)
            call rotate_left(simplex%pattern_steps)
         end if
      else if (dropped == n + 1) then
         step = simplex%pattern_steps(n)
         entered = 1
         if (step == n) then
            call go_finer(simplex)
         else
            associate (mover => simplex%pair(merge(1, 2, simplex%pair(1) == step + 1)))
               mover = step
            end associate
            call rotate_right(simplex%pattern_steps)
         end if
      else
         step = simplex%pattern_steps(dropped)
         pair = pair_at(simplex, dropped - 1)
         entered = dropped
         if (any(pair == step)) then
            call swap_with_previous(simplex%pattern_steps, dropped)
         else if (step < n) then
            call swap_with_previous(simplex%grid_steps, step)
         else
            call replace_last_grid_vertex(simplex, dropped)
            entered = 1
         end if
      end if
   end subroutine replace_vertex

   pure subroutine go_finer(simplex)
      type(simplex_t), intent(inout) :: simplex
      integer :: i

      simplex%corner(:) = 2*simplex%corner
      do i = 1, simplex%n - 1
         call move_corner(simplex, simplex%grid_steps(i), count(i < simplex%pair))
         simplex%scratch(i) = simplex%grid_steps(simplex%pattern_steps(i))
      end do
      simplex%grid_steps(:) = simplex%scratch(:simplex%n - 1)
      simplex%level = simplex%level + 1
      call first_pattern(simplex)
   end subroutine go_finer

   pure subroutine go_coarser(simplex)
      type(simplex_t), intent(inout) :: simplex
      integer(i8) :: tail, tail_before
      integer :: i, j, n, odd_count, next(0:1)

      n = simplex%n
      tail = 0
      do j = n, 1, -1
         tail_before = tail
         tail = tail + simplex%corner(j)
         simplex%corner(j) = tail/2 - tail_before/2
         simplex%scratch(j) = int(iand(tail_before, 1_i8))
      end do
      ! The steps whose tail sum is odd come first.
      odd_count = sum(simplex%scratch)
      next = [odd_count + 1, 1]
      do i = 1, n - 1
         j = simplex%scratch(simplex%grid_steps(i))
         simplex%pattern_steps(i) = next(j)
         next(j) = next(j) + 1
      end do
      simplex%pattern_steps(n) = n
      do i = 1, n - 1
         simplex%scratch(simplex%pattern_steps(i)) = simplex%grid_steps(i)
      end do
      simplex%grid_steps(:) = simplex%scratch(:n - 1)
      simplex%pair = [1, odd_count + 1]
      simplex%level = simplex%level - 1
   end subroutine go_coarser

   pure subroutine replace_first_grid_vertex(simplex, entered)
      type(simplex_t), intent(inout) :: simplex
      integer, intent(out) :: entered
      integer :: i, n

      n = simplex%n
      call move_corner(simplex, simplex%grid_steps(1), 1)
      call rotate_left(simplex%grid_steps)
      simplex%pair = [1, simplex%pair(2) - 1]
      entered = findloc(simplex%pattern_steps, n, dim=1)
      do i = 1, n
         if (i /= entered) simplex%pattern_steps(i) = simplex%pattern_steps(merge(i + 1, i, i < entered)) - 1
      end do
   end subroutine replace_first_grid_vertex

   pure subroutine replace_last_grid_vertex(simplex, dropped)
      type(simplex_t), intent(inout) :: simplex
      integer, intent(in) :: dropped
      integer :: i, n

      n = simplex%n
      call move_corner(simplex, simplex%grid_steps(n - 1), -1)
      call rotate_right(simplex%grid_steps)
      simplex%pair = [1, simplex%pair(2) + 1]
      do i = n, 2, -1
         if (i /= dropped) simplex%pattern_steps(i) = simplex%pattern_steps(merge(i - 1, i, i < dropped)) + 1
      end do
      simplex%pattern_steps(1) = 1
   end subroutine replace_last_grid_vertex

   pure subroutine move_corner(simplex, step, units)
      type(simplex_t), intent(inout) :: simplex
      integer, intent(in) :: step, units

      simplex%corner(step) = simplex%corner(step) - units
      simplex%corner(step + 1) = simplex%corner(step + 1) + units
   end subroutine move_corner

   pure subroutine swap_with_previous(steps, i)
      integer, contiguous, intent(inout) :: steps(:)
      integer, intent(in) :: i
      integer :: held

      held = steps(i)
      steps(i) = steps(i - 1)
      steps(i - 1) = held
   end subroutine swap_with_previous

   pure subroutine rotate_left(steps)
      integer, contiguous, intent(inout) :: steps(:)
      integer :: i

      do i = 2, size(steps)
         call swap_with_previous(steps, i)
      end do
   end subroutine rotate_left

   pure subroutine rotate_right(steps)
      integer, contiguous, intent(inout) :: steps(:)
      integer :: i

      do i = size(steps), 2, -1
         call swap_with_previous(steps, i)
      end do
   end subroutine rotate_right

end module olmed_triangulation
